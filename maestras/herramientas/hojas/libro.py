"""The rows of an XLSX workbook."""

import re
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, BinaryIO

from django.conf import settings

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.cabecera import Cabecera, CeldaIlegible, Columnas, Registro

MAX_FILAS = 1_048_576


@contextmanager
def _leyendo() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            yield
    except ErrorDeNegocio:
        raise
    except Exception as error:  # On damaged bytes, openpyxl and zipfile raise almost anything.
        raise ErrorDeNegocio("El libro de Excel está dañado o incompleto: vuelva a guardarlo.") from error


def _comprobar_limites(flujo: BinaryIO) -> None:
    # zipfile never unpacks more than the size that an entry declares.
    with zipfile.ZipFile(flujo) as archivo:
        entradas = archivo.infolist()
    if len(entradas) > settings.MAX_ENTRADAS_ARCHIVO:
        raise ErrorDeNegocio(
            f"El libro tiene más de {settings.MAX_ENTRADAS_ARCHIVO} entradas (límite RELEVO_MAX_ENTRADAS_ARCHIVO)."
        )
    if sum(entrada.file_size for entrada in entradas) > settings.MAX_MB_ARCHIVO << 20:
        raise ErrorDeNegocio(
            f"Descomprimido, el libro supera los {settings.MAX_MB_ARCHIVO} MB (límite RELEVO_MAX_MB_ARCHIVO)."
        )
    if not any(entrada.filename.startswith("xl/workbook") for entrada in entradas):
        raise ErrorDeNegocio("Es un archivo ZIP, no una tabla: descomprímalo y use el CSV o el XLSX.")


def _abrir(flujo: BinaryIO, *, calculado: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(flujo, read_only=True, data_only=calculado, keep_links=False)


def _filas(hoja: Any) -> Iterator[tuple[int, Any]]:
    # Some programs declare a wrong size, which would hide rows.
    hoja.reset_dimensions()
    for linea, celdas in enumerate(hoja.iter_rows(), 1):
        if linea > MAX_FILAS:
            raise ErrorDeNegocio("La hoja tiene más filas de las que admite Excel: el libro está dañado.")
        yield linea, celdas


def _valor(celda: Any) -> Any:
    if celda.data_type == "e":
        return CeldaIlegible(f"la celda tiene el error {celda.value}")
    if type(celda.value) is int and re.fullmatch("00+", celda.number_format):
        return str(celda.value).zfill(len(celda.number_format))
    return celda.value


def _resultado(celda: Any) -> Any:
    if celda.value is None and celda.data_type != "str":
        return CeldaIlegible("la fórmula no está calculada; abra el libro y vuelva a guardarlo")
    return _valor(celda)


def _registros(flujo: BinaryIO, hoja: Any) -> Iterator[Registro]:
    # openpyxl gives either formulas or their results: the second reading starts at the first formula.
    calculadas = None
    for linea, celdas in _filas(hoja):
        valores = [_valor(celda) for celda in celdas]
        if formulas := [n for n, celda in enumerate(celdas) if celda.data_type == "f"]:
            calculadas = calculadas or _filas(_abrir(flujo, calculado=True)[hoja.title])
            resultados = next(fila for numero, fila in calculadas if numero == linea)
            for n in formulas:
                valores[n] = _resultado(resultados[n])
        yield Registro(linea, valores)


def abrir_libro(flujo: BinaryIO, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]:
    """The header, and the rows below it, of the one visible sheet that has the columns."""
    with _leyendo():
        _comprobar_limites(flujo)
        hojas = [hoja for hoja in _abrir(flujo, calculado=False).worksheets if hoja.sheet_state == "visible"]
        halladas = [(columnas.buscar(_registros(flujo, hoja)), hoja) for hoja in hojas]
        cabecera, elegida = max(halladas, key=lambda par: par[0].parecido)
    if len(validas := [f"«{hoja.title}»" for hallada, hoja in halladas if not hallada.faltan]) > 1:
        raise ErrorDeNegocio(f"El libro tiene varias hojas con datos ({', '.join(validas)}): deje solo una.")

    def filas() -> Generator[Registro, None, None]:
        registros = islice(_registros(flujo, elegida), cabecera.linea, None)
        while True:
            with _leyendo():
                registro = next(registros, None)
            if registro is None:
                return
            yield registro

    return cabecera, filas()
