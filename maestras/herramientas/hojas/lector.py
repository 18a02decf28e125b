"""The one reader of tables: CSV or XLSX, told by the content, and read a row at a time."""

from collections.abc import Collection, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

from maestras.herramientas.decodificacion import TROZO, que_es
from maestras.herramientas.errores import ErrorDeNegocio, es_de_la_maquina
from maestras.herramientas.hojas.cabecera import Cabecera, CeldaIlegible, Columnas, Registro
from maestras.herramientas.hojas.delimitado import abrir_csv
from maestras.herramientas.hojas.libro import abrir_libro, trozos_del_libro
from maestras.herramientas.hojas.mes_primero import MesPrimero, hay_indicios


@dataclass(slots=True)
class Fila:
    linea: int
    # By canonical column. Text comes trimmed, a blank cell is "", and other cells keep their type.
    valores: dict[str, Any]
    error: str | None = None


@contextmanager
def _nombrando(nombre: str) -> Iterator[None]:
    try:
        yield
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"{nombre}: {error}") from None
    except Exception as error:
        if es_de_la_maquina(error):
            raise
        raise ErrorDeNegocio(
            f"{nombre}: El fichero está dañado, o no es una tabla ({type(error).__name__})."
        ) from error


class Tabla:
    """Iterate it once. It closes what it opened when the rows run out, or on `close`."""

    def __init__(
        self,
        nombre: str,
        cabecera: Cabecera,
        registros: Iterator[Registro],
        recursos: ExitStack,
        mes_primero: MesPrimero | None = None,
    ) -> None:
        self.nombre = nombre
        self.columnas = [columna for columna in cabecera.nombres if columna]
        pares = zip(cabecera.titulos, cabecera.nombres, strict=True)
        self.desconocidas = list(dict.fromkeys(titulo for titulo, columna in pares if titulo and not columna))
        self._posiciones = [n for n, columna in enumerate(cabecera.nombres) if columna]
        self._titulos = [cabecera.titulos[n] for n in self._posiciones]
        self._registros, self._recursos, self._mes_primero = registros, recursos, mes_primero

    def __iter__(self) -> Iterator[Fila]:
        with self._recursos, _nombrando(self.nombre):
            for registro in self._registros:
                if fila := self._fila(registro):
                    yield fila

    def close(self) -> None:
        self._recursos.close()

    def _fila(self, registro: Registro) -> Fila | None:
        linea, celdas, error = registro
        ancho = len(celdas)
        valores = []
        for columna, posicion in zip(self.columnas, self._posiciones, strict=True):
            celda = celdas[posicion] if posicion < ancho else None
            if isinstance(celda, str):
                celda = celda.strip()
            elif celda is None:
                celda = ""
            elif isinstance(celda, CeldaIlegible):
                error = error or f"Columna «{columna}»: {celda.causa}."
                celda = ""
            valores.append(celda)
        # Joined files and paged reports repeat the header.
        if not error and (valores.count("") == len(valores) or valores == self._titulos):
            return None
        fila = Fila(linea, dict(zip(self.columnas, valores, strict=True)), error)
        if self._mes_primero and not error:
            fila.error = self._mes_primero.causa(fila.valores)
        return fila


def leer_tabla(
    origen: Path | BinaryIO, *, nombre: str, obligatorias: Collection[str], conocidas: Collection[str]
) -> Tabla:
    """Open a table and check its header. An error about the whole file starts with `nombre`.

    In any column that has a month-first date, a date that could be read either way is its row's `error`.
    """
    with ExitStack() as recursos, _nombrando(nombre):
        flujo = recursos.enter_context(origen.open("rb")) if isinstance(origen, Path) else origen
        if not flujo.seekable():
            flujo = BytesIO(flujo.read())
        flujo.seek(0)
        if not (inicio := flujo.read(1024)):
            raise ErrorDeNegocio("El fichero está vacío.")
        formato = que_es(inicio)
        if formato not in (None, "un archivo ZIP"):
            raise ErrorDeNegocio(f"Es {formato}, no una tabla: guárdela como CSV o XLSX.")
        abrir = partial(abrir_libro if formato else abrir_csv, flujo, Columnas(obligatorias, conocidas))
        flujo.seek(0)
        trozos = trozos_del_libro(flujo) if formato else iter(partial(flujo.read, TROZO), b"")
        mes_primero = _buscar_el_mes_primero(*abrir()) if hay_indicios(trozos) else None
        cabecera, registros = abrir()
        recursos.enter_context(closing(registros))
        cabecera.comprobar()
        return Tabla(nombre, cabecera, registros, recursos.pop_all(), mes_primero)


def _buscar_el_mes_primero(cabecera: Cabecera, registros: Generator[Registro, None, None]) -> MesPrimero:
    """A reading of its own, since the date that gives a column away may be its last."""
    mes_primero = MesPrimero()
    with closing(registros):
        cabecera.comprobar()
        for linea, celdas, _ in registros:
            pares = zip(cabecera.nombres, celdas, strict=False)
            mes_primero.observar(linea, {columna: celda for columna, celda in pares if columna})
    return mes_primero
