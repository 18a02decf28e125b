"""The rows of an XLSX workbook."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import IO, BinaryIO

from maestras.herramientas.errores import ErrorDeNegocio, es_de_la_maquina
from maestras.herramientas.hojas import paquete
from maestras.herramientas.hojas.cabecera import Cabecera, Columnas, Registro
from maestras.herramientas.hojas.paquete import DANADO, Paquete
from maestras.herramientas.valores import citar

MAX_FILAS = paquete.MAX_FILAS


@contextmanager
def _leyendo() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # On damaged bytes, zipfile and the cells raise almost anything.
        if isinstance(error, ErrorDeNegocio) or es_de_la_maquina(error):
            raise
        raise ErrorDeNegocio(DANADO) from error


def abrir_libro(flujo: BinaryIO, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]:
    """The header, and the rows below it, of the one visible sheet that has the columns."""
    # openpyxl is slow to import, and most tables are CSV.
    from maestras.herramientas.hojas.celdas import Celdas

    cabeceras: list[Cabecera] = []

    def filas() -> Generator[Registro, None, None]:
        with _leyendo(), closing(Celdas(libro := Paquete(flujo))) as celdas:
            cabecera, parte = _elegir(libro, [columnas.buscar(celdas.filas(hoja.parte)) for hoja in libro.visibles])
            cabeceras.append(cabecera)
            yield Registro(cabecera.linea, cabecera.titulos)
            yield from (registro for registro in celdas.filas(parte) if registro.linea > cabecera.linea)

    # Once started, closing it releases the temporary files.
    next(registros := filas())
    return cabeceras[0], registros


def _elegir(libro: Paquete, cabeceras: list[Cabecera]) -> tuple[Cabecera, str]:
    halladas = list(zip(cabeceras, libro.visibles, strict=True))
    if len(validas := [citar(hoja.titulo) for cabecera, hoja in halladas if not cabecera.faltan]) > 1:
        raise ErrorDeNegocio(f"El libro tiene varias hojas con datos ({', '.join(validas[:10])}): deje solo una.")
    cabecera, hoja = max(halladas, key=lambda par: par[0].parecido)
    return cabecera, hoja.parte


def trozos_del_libro(flujo: IO[bytes]) -> Iterator[bytes]:
    """The XML of its visible cells, unparsed. Unpacking it checks it against its checksums."""
    with _leyendo():
        libro = Paquete(flujo)
        for parte in filter(None, (libro.textos, *(hoja.parte for hoja in libro.visibles))):
            with libro.abrir(parte) as origen:
                while trozo := origen.read(paquete.TROZO):
                    yield trozo
