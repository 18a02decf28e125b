"""The rows of a CSV file, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import Any, BinaryIO

from maestras.herramientas.decodificacion import ES_HTML, NoEsTexto, codificacion_de, parece_de_dos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.cabecera import Cabecera, CeldaIlegible, Columnas, Registro

SEPARADORES = ";,\t|"
MAX_LINEA = TROZO = 1 << 20
_FILAS_DE_MUESTRA = 1000
# Its own limit is an error that cannot be told from an open quote, and a cell's column knows better.
csv.field_size_limit(MAX_LINEA)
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
    texto = io.TextIOWrapper(flujo, codificacion, errors="replace", newline="")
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


class Csv:
    """A byte that its encoding lacks is read as U+FFFD, for which a text's reader refuses the row."""

    def __init__(self, flujo: BinaryIO) -> None:
        self._flujo = flujo
        # The file may not fit in memory, and ASCII tells nothing: its encoding shows where the accents start.
        inicio = next(self.trozos())
        muestra = next((trozo + flujo.read(TROZO) for trozo in self.trozos() if not trozo.isascii()), inicio)
        try:
            codificacion = codificacion_de(muestra)
        except NoEsTexto as que:
            raise ErrorDeNegocio(f"Es {que}, no una tabla: guárdela como CSV o XLSX.") from None
        if ES_HTML.match(inicio):
            raise ErrorDeNegocio("Es una página HTML, no una tabla: guárdela como CSV o XLSX.")
        if codificacion == "cp1252" and inicio.startswith(codecs.BOM_UTF8):
            raise ErrorDeNegocio("El fichero empieza en UTF-8 y sigue en otra codificación: guárdelo como «CSV UTF-8».")
        if codificacion == "cp1252" and parece_de_dos(muestra):
            # So that every accent refuses its row.
            codificacion = "ascii"
        self._registros = partial(_registros, flujo, codificacion)
        anuncio = re.match(r'"?sep=([^\w\r\n"])', inicio[:64].decode(codificacion, "ignore"), re.IGNORECASE)
        self._separadores = anuncio[1] if anuncio else SEPARADORES

    def trozos(self) -> Iterator[bytes]:
        self._flujo.seek(0)
        return iter(partial(self._flujo.read, TROZO), b"")

    def abrir(self, columnas: Columnas) -> tuple[Cabecera, Generator[Registro, None, None]]:
        """The header, and the rows below it. The separator is the one that yields the best header."""
        cabeceras = {}
        for separador in self._separadores:
            with closing(self._registros(separador)) as registros:
                cabeceras[separador] = columnas.buscar(islice(registros, _FILAS_DE_MUESTRA))
        elegido = max(cabeceras, key=lambda separador: cabeceras[separador].parecido)
        return cabeceras[elegido], self._filas(elegido, cabeceras[elegido])

    def _filas(self, separador: str, cabecera: Cabecera) -> Generator[Registro, None, None]:
        ancho = max((n for n, titulo in enumerate(cabecera.titulos, 1) if titulo), default=0)
        with closing(self._registros(separador)) as todos:
            registros = (registro for registro in todos if registro.linea > cabecera.linea)
            # Some programs end every row with a separator that the header lacks. One row alone proves no such habit.
            primeros = list(islice(registros, _FILAS_DE_MUESTRA))
            anchos = [len(uno.celdas) for uno in primeros if _ultima_llena(uno) in range(1, ancho + 1)]
            completas = [celdas for celdas in anchos if celdas >= ancho]
            maximo = max(len(cabecera.titulos), min(completas) if len(completas) > 1 else 0)
            for registro in chain(primeros, registros):
                yield registro if len(registro.celdas) == ancho else _descuadrado(registro, ancho, maximo)


def _ultima_llena(registro: Registro) -> int:
    return max((n for n, celda in enumerate(registro.celdas, 1) if str(celda).strip()), default=0)


def _descuadrado(registro: Registro, ancho: int, maximo: int) -> Registro:
    """Its values may be under the wrong headers, unless it only has the blank cells to spare that all rows have."""
    celdas, ultima = len(registro.celdas), _ultima_llena(registro)
    if not ultima or ultima <= ancho <= celdas <= maximo:
        return registro
    causa = "sobra un separador o faltan unas comillas" if celdas > ancho else "está incompleta"
    return registro._replace(error=f"La cabecera tiene {ancho} celdas y la fila {celdas}: {causa}.")
