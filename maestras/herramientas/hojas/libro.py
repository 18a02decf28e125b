"""The rows of an XLSX workbook."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import BinaryIO

from maestras.herramientas.errores import ErrorDeNegocio, es_de_la_maquina
from maestras.herramientas.hojas.cabecera import TAPADA, Cabecera, Columnas, Registro
from maestras.herramientas.hojas.celdas import Celdas, Indice
from maestras.herramientas.hojas.combinadas import con_las_combinadas
from maestras.herramientas.hojas.paquete import DANADO, Paquete
from maestras.herramientas.valores import citar


@contextmanager
def _leyendo() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # On damaged bytes, zipfile and openpyxl raise almost anything.
        if isinstance(error, ErrorDeNegocio) or es_de_la_maquina(error):
            raise
        raise ErrorDeNegocio(DANADO) from error


class Libro:
    def __init__(self, flujo: BinaryIO) -> None:
        with _leyendo():
            self._paquete = Paquete(flujo)
            self._indice = Indice(self._paquete)
            self._combinadas = {parte: self._paquete.revisar(parte) for parte in self._indice.visibles}
            self._celdas = Celdas(self._paquete, self._indice)
            try:
                self._celdas.cargar_los_textos()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._celdas.close()

    def trozos(self) -> Iterator[bytes]:
        """The XML of its visible cells, unparsed."""
        for parte in filter(None, (self._indice.textos, *self._indice.visibles)):
            yield from self._paquete.trozos(parte)

    def abrir(self, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]:
        """The header, and the rows below it, of the one visible sheet that has the columns."""
        cabeceras = {}
        for parte in self._indice.visibles:
            with closing(self._filas(parte)) as filas:
                cabeceras[parte] = columnas.buscar(filas)
        if not cabeceras:
            raise ErrorDeNegocio("El libro no tiene ninguna hoja de datos a la vista.")
        if len(validas := [citar(self._indice.visibles[p]) for p, una in cabeceras.items() if not una.faltan]) > 1:
            raise ErrorDeNegocio(f"El libro tiene varias hojas con datos ({', '.join(validas[:10])}): deje solo una.")
        elegida = max(cabeceras, key=lambda parte: cabeceras[parte].parecido)
        return cabeceras[elegida], self._bajo_la_cabecera(elegida, cabeceras[elegida])

    def _filas(self, parte: str) -> Generator[Registro, None, None]:
        with _leyendo():
            filas, rangos = self._celdas.filas(parte), self._combinadas[parte]
            yield from con_las_combinadas(filas, rangos) if rangos else filas

    def _bajo_la_cabecera(self, parte: str, cabecera: Cabecera) -> Generator[Registro, None, None]:
        # The further columns that a merged title stands over.
        abarcadas: dict[int, str | None] = {}
        for registro in self._filas(parte):
            celdas = registro.celdas
            if registro.linea == cabecera.linea:
                for posicion in (n for n, celda in enumerate(celdas) if celda is TAPADA):
                    abarcadas[posicion] = abarcadas.get(posicion - 1) or cabecera.nombres[posicion - 1]
            elif registro.linea > cabecera.linea:
                for posicion, columna in abarcadas.items():
                    if columna and posicion < len(celdas) and celdas[posicion] not in (None, "", TAPADA):
                        causa = f"Columna «{columna}»: su título abarca varias columnas; ponga uno a cada una."
                        registro = registro._replace(error=causa)
                yield registro
