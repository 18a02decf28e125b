"""The rows of a CSV file, whatever its encoding and separator."""

import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from typing import Any, BinaryIO

from maestras.herramientas.decodificacion import codificacion_de
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.cabecera import Cabecera, CeldaIlegible, Columnas, Registro

SEPARADORES = ";,\t|"
MAX_LINEA = 1 << 20
_ERROR_DE_HOJA = re.compile(r"#[¡¿]?(?:N/[AD]|REF!|VAL(?:OR|UE)!|DIV/0!|NOMBRE\?|NAME\?|NUM!|NUL[OL]!|#{3,})")
# An export writes an apostrophe before a text that a spreadsheet would run, or that already has one for that reason.
FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
# Cells that a program wrote in a notation of its own.
_ESPECIALES = ("#", '="', "'", "NULL", "\\N")
_CON_ESPECIALES = re.compile("|".join(map(re.escape, _ESPECIALES)))


def _lineas(texto: io.TextIOWrapper) -> Iterator[str]:
    for numero, linea in enumerate(iter(lambda: texto.readline(MAX_LINEA), ""), 1):
        if len(linea) == MAX_LINEA:
            raise ErrorDeNegocio(f"La línea {numero} tiene más de un millón de caracteres: no es una tabla.")
        yield linea


def _celda(texto: str) -> Any:
    if _ERROR_DE_HOJA.fullmatch(texto):
        return CeldaIlegible(f"la celda tiene el error {texto}")
    if texto.startswith('="') and texto.endswith('"'):
        return texto[2:-1]
    if texto.startswith("'") and FORMULA.match(texto):
        return texto[1:]
    return "" if texto in ("NULL", "\\N") else texto


def _registros(flujo: BinaryIO, codificacion: str, separador: str) -> Generator[Registro, None, None]:
    flujo.seek(0)
    texto = io.TextIOWrapper(flujo, codificacion, newline="")
    lector = csv.reader(_lineas(texto), delimiter=separador, skipinitialspace=True, strict=True)
    try:
        while True:
            linea = lector.line_num + 1
            try:
                celdas = next(lector)
            except StopIteration:
                return
            except csv.Error:
                perdidas = f", y no se ha leído hasta la línea {lector.line_num}" if lector.line_num > linea else ""
                yield Registro(linea, [], f"Hay unas comillas mal cerradas{perdidas}.")
                continue
            if _CON_ESPECIALES.search("".join(celdas)):
                celdas = [_celda(celda) for celda in celdas]
            yield Registro(linea, celdas)
    finally:
        # The wrapper would close a file that is not ours.
        if not flujo.closed:
            texto.detach()


def abrir_csv(flujo: BinaryIO, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]:
    """The header, and the rows below it. The separator is the one that yields the best header."""
    codificacion = codificacion_de(flujo)
    flujo.seek(0)
    anuncio = re.match(r'"?sep=([^\w\r\n"])', flujo.read(64).decode(codificacion, "ignore"), re.IGNORECASE)
    cabeceras = {}
    for separador in anuncio[1] if anuncio else SEPARADORES:
        with closing(_registros(flujo, codificacion, separador)) as registros:
            cabeceras[separador] = columnas.buscar(islice(registros, 1000))
    elegido = max(cabeceras, key=lambda separador: cabeceras[separador].parecido)
    cabecera = cabeceras[elegido]
    ancho = max((n for n, titulo in enumerate(cabecera.titulos, 1) if titulo), default=0)

    def filas() -> Generator[Registro, None, None]:
        with closing(_registros(flujo, codificacion, elegido)) as registros:
            for registro in registros:
                if registro.linea > cabecera.linea:
                    yield registro if len(registro.celdas) == ancho else _descuadrado(registro, ancho)

    return cabecera, filas()


def _descuadrado(registro: Registro, ancho: int) -> Registro:
    """Blank cells to spare are harmless. Otherwise the values may be under the wrong headers."""
    llenas = [n for n, celda in enumerate(registro.celdas, 1) if str(celda).strip()]
    if not llenas or llenas[-1] <= ancho <= len(registro.celdas):
        return registro
    causa = "sobra un separador o faltan unas comillas" if llenas[-1] > ancho else "está incompleta"
    return registro._replace(error=f"La fila tiene {len(registro.celdas)} celdas y la cabecera {ancho}: {causa}.")
