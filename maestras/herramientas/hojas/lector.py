"""The one reader of tables: CSV or XLSX, told by the content, and read a row at a time."""

from collections.abc import Collection, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from io import BytesIO
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from maestras.herramientas.comprimidos import FIRMAS_ZIP
from maestras.herramientas.errores import ErrorDeNegocio, es_de_la_maquina
from maestras.herramientas.hojas.cabecera import Cabecera, CeldaIlegible, Columnas, Registro
from maestras.herramientas.hojas.delimitado import Csv
from maestras.herramientas.hojas.mes_primero import MesPrimero, hay_indicios

_FIRMA_DE_XLS = b"\xd0\xcf\x11\xe0"


@dataclass(slots=True)
class Fila:
    linea: int
    # By canonical column. Text comes trimmed, a blank cell is "", and other cells keep their type.
    valores: dict[str, Any]
    error: str | None = None


class _Fuente(Protocol):
    def trozos(self) -> Iterator[bytes]: ...

    def abrir(self, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]: ...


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
        fuente, columnas = _fuente(flujo, recursos), Columnas(obligatorias, conocidas)
        mes_primero = _buscar_el_mes_primero(*fuente.abrir(columnas)) if hay_indicios(fuente.trozos()) else None
        cabecera, registros = fuente.abrir(columnas)
        recursos.enter_context(closing(registros))
        cabecera.comprobar()
        primeros = list(islice((uno for uno in registros if uno.error or any(uno.celdas)), 1))
        for primero in primeros:
            cabecera.comprobar_que_termina(primero, obligatorias)
        return Tabla(nombre, cabecera, chain(primeros, registros), recursos.pop_all(), mes_primero)


def _fuente(flujo: BinaryIO, recursos: ExitStack) -> _Fuente:
    flujo.seek(0)
    if not (inicio := flujo.read(4)):
        raise ErrorDeNegocio("El fichero está vacío.")
    if inicio == _FIRMA_DE_XLS:
        raise ErrorDeNegocio("Es un documento antiguo de Office, o protegido con contraseña: guárdelo como CSV o XLSX.")
    if inicio not in FIRMAS_ZIP:
        return Csv(flujo)
    # openpyxl is slow to import, and most tables are CSV.
    from maestras.herramientas.hojas.libro import Libro

    return recursos.enter_context(closing(Libro(flujo)))


def _buscar_el_mes_primero(cabecera: Cabecera, registros: Generator[Registro, None, None]) -> MesPrimero:
    """A reading of its own, since the date that gives a column away may be its last."""
    mes_primero = MesPrimero()
    with closing(registros):
        cabecera.comprobar()
        for linea, celdas, _ in registros:
            pares = zip(cabecera.nombres, celdas, strict=False)
            mes_primero.observar(linea, {columna: celda for columna, celda in pares if columna})
    return mes_primero
