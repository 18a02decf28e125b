"""The values of a workbook's cells.

openpyxl interprets dates and formats, but does not load the book: even read-only, it keeps every style,
every text and a trace of every row in memory.
"""

import re
import struct
from array import array
from collections.abc import Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any

from openpyxl.styles import numbers
from openpyxl.utils import column_index_from_string
from openpyxl.utils import datetime as fechas
from openpyxl.utils.escape import unescape

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.cabecera import CeldaIlegible, Registro
from maestras.herramientas.hojas.paquete import DANADO, MAX_FILAS, Paquete

MAX_COLUMNAS = 16_384
MAX_CARACTERES_POR_FILA = 1 << 20
MAX_EN_MEMORIA = 4 << 20
# What a format makes of a number. A positive value is the width to which it pads it with zeros.
_NUMERO, _FECHA, _DURACION = 0, -1, -2
_MAX_FORMATO = 255
_POSICION, _EXTREMOS = struct.Struct("=Q"), struct.Struct("=QQ")
# Not a phonetic guide, whose text is no part of the value.
_CON_TEXTO = ("si", "is", "r")


class _Textos:
    """The texts that the cells share, by number. Past a few megabytes they go to disk."""

    def __init__(self) -> None:
        self._textos = SpooledTemporaryFile(MAX_EN_MEMORIA)  # noqa: SIM115
        self._indice = SpooledTemporaryFile(MAX_EN_MEMORIA)  # noqa: SIM115

    def cargar(self, paquete: Paquete) -> None:
        self._indice.write(_POSICION.pack(escritos := 0))
        for nombre, padre, _, texto in paquete.elementos(paquete.textos):
            if nombre == "t" and padre in _CON_TEXTO:
                escritos += self._textos.write(texto.encode())
            elif nombre == "si":
                self._indice.write(_POSICION.pack(escritos))

    def __getitem__(self, numero: int) -> str:
        if numero < 0:
            raise ErrorDeNegocio(DANADO)
        self._indice.seek(numero * _POSICION.size)
        desde, hasta = _EXTREMOS.unpack(self._indice.read(_EXTREMOS.size))
        if hasta - desde > MAX_CARACTERES_POR_FILA:
            raise _fila_desmesurada()
        self._textos.seek(desde)
        return self._textos.read(hasta - desde).decode()

    def close(self) -> None:
        for fichero in (self._textos, self._indice):
            with suppress(OSError):
                fichero.close()


class Celdas:
    def __init__(self, paquete: Paquete) -> None:
        self._paquete = paquete
        self._epoca = fechas.CALENDAR_MAC_1904 if paquete.desde_1904 else fechas.CALENDAR_WINDOWS_1900
        self._formatos = _formatos(paquete) if paquete.estilos else array("h")
        self._textos = _Textos()
        try:
            if paquete.textos:
                self._textos.cargar(paquete)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._textos.close()

    def filas(self, parte: str) -> Iterator[Registro]:
        linea = columna = caracteres = 0
        celdas: list[Any] = []
        crudo, con_formula = "", False
        for nombre, padre, atributos, texto in self._paquete.elementos(parte):
            if (nombre == "v" and padre == "c") or (nombre == "t" and padre in _CON_TEXTO):
                crudo += texto
                caracteres += len(texto)
            elif nombre == "c" and padre == "row":
                letras = atributos.get("r", "").rstrip("0123456789")
                columna = column_index_from_string(letras) if letras else columna + 1
                if crudo or con_formula:
                    valor = self._valor(crudo, atributos)
                    caracteres += len(valor) if isinstance(valor, str) else 0
                    _colocar(celdas, columna, valor)
                    crudo, con_formula = "", False
            elif nombre == "f" and padre == "c":
                con_formula = True
            elif nombre == "row" and padre == "sheetData":
                linea = _linea_tras(linea, atributos)
                yield Registro(linea, celdas)
                celdas, columna, caracteres = [], 0, 0
            if caracteres > MAX_CARACTERES_POR_FILA:
                raise _fila_desmesurada()

    def _valor(self, crudo: str, atributos: dict[str, str]) -> Any:
        tipo = atributos.get("t", "n")
        if not crudo and tipo != "str":
            return CeldaIlegible("la fórmula no está calculada; abra el libro y vuelva a guardarlo")
        if tipo in ("s", "str", "inlineStr"):
            texto = self._textos[int(crudo)] if tipo == "s" else crudo
            return unescape(texto) if "_x" in texto else texto
        if tipo == "n":
            return self._numero(crudo, int(atributos.get("s") or 0))
        if tipo == "b":
            return crudo in ("1", "true")
        if tipo == "d":
            return fechas.from_ISO8601(crudo)
        if tipo == "e":
            return CeldaIlegible(f"la celda tiene el error {crudo[:20]}")
        raise ErrorDeNegocio(DANADO)

    def _numero(self, crudo: str, estilo: int) -> Any:
        numero = int(crudo) if crudo.lstrip("-").isdigit() else float(crudo)
        formato = self._formatos[estilo] if estilo or self._formatos else _NUMERO
        if formato in (_FECHA, _DURACION):
            try:
                return fechas.from_excel(numero, self._epoca, timedelta=formato == _DURACION)
            except (OverflowError, ValueError):
                return CeldaIlegible(f"la celda tiene formato de fecha, y {numero} no lo es")
        return str(numero).zfill(formato) if formato and isinstance(numero, int) else numero


def _formatos(paquete: Paquete) -> "array[int]":
    """Two bytes for each style: only its number format bears on a value."""
    por_numero = {str(numero): _formato(codigo) for numero, codigo in numbers.BUILTIN_FORMATS.items()}
    formatos = array("h")
    for nombre, padre, atributos, _ in paquete.elementos(paquete.estilos):
        if nombre == "numFmt" and padre == "numFmts":
            por_numero[atributos["numFmtId"]] = _formato(atributos["formatCode"][:_MAX_FORMATO])
        elif nombre == "xf" and padre == "cellXfs":
            formatos.append(por_numero.get(atributos.get("numFmtId", ""), _NUMERO))
    return formatos


def _formato(codigo: str) -> int:
    if numbers.is_date_format(codigo):
        return _DURACION if numbers.is_timedelta_format(codigo) else _FECHA
    return len(codigo) if re.fullmatch("00+", codigo) else _NUMERO


def _colocar(celdas: list[Any], columna: int, valor: Any) -> None:
    if (huecos := columna - 1 - len(celdas)) >= 0:
        if columna > MAX_COLUMNAS:
            raise ErrorDeNegocio("La hoja tiene más columnas de las que admite Excel: el libro está dañado.")
        celdas += [None] * huecos
        celdas.append(valor)
    elif celdas[columna - 1] is None:
        celdas[columna - 1] = valor
    else:
        raise ErrorDeNegocio(DANADO)


def _linea_tras(anterior: int, atributos: dict[str, str]) -> int:
    linea = int(float(atributos.get("r", anterior + 1)))
    if linea > MAX_FILAS:
        raise ErrorDeNegocio("La hoja tiene más filas de las que admite Excel: el libro está dañado.")
    if linea <= anterior:
        raise ErrorDeNegocio(DANADO)
    return linea


def _fila_desmesurada() -> ErrorDeNegocio:
    return ErrorDeNegocio("Una fila del libro tiene más de un millón de caracteres: no es una tabla.")
