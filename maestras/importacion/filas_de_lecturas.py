"""The rows of a table of readings: cleaned, and sorted on disk so that memory does not grow with them."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila, Tabla
from maestras.herramientas.valores import citar
from maestras.importacion.comun import Resumen, leer_fila
from maestras.models import Lectura
from maestras.models.medida import PERIODOS
from maestras.registro.columnas import LECTORES, Lector, opcion, tipo_de_lectura

OBLIGATORIAS = ("cups", "fecha")
DE_VALOR = ("lectura", *(f"lectura_{periodo}" for periodo in PERIODOS))
COLUMNAS = (*OBLIGATORIAS, *DE_VALOR, "tipo", "tipo_lectura", "magnitud", "contador_numero", "confirmar")
MAX_LECTURA = 10**11 - 1
# 4.907 and 4,907: thousands, or three decimals.
_TRES_CIFRAS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
# A point that cannot be one of thousands: 2.15, 0.750, 1010.257, 1,010.5.
_PUNTO_DECIMAL = re.compile(r"[0-9,]*\.(?:[0-9]{1,2}|[0-9]{4,})|(?:0?|[0-9,]{4,})\.[0-9]{3}")


class FilaDeLectura(NamedTuple):
    linea: int
    cups: str
    fecha: date
    tipo: str
    magnitud: str
    contador: str
    confirmada: bool
    # The total and then each period.
    valores: tuple[Decimal | None, ...]


def _valor(celda: object, *, con_miles: bool = True) -> int | Decimal:
    """`con_miles` reads 1.234 as a whole number. A peak power could as well be 1,234 kW."""
    texto = valores.texto_limpio(celda)
    numero: int | Decimal
    if texto.isascii() and texto.isdecimal() and len(texto) < 20:
        numero = int(texto)
    elif con_miles and isinstance(celda, str) and (partes := _TRES_CIFRAS.fullmatch(texto)):
        if partes[1] == ",":
            raise ErrorDeNegocio(f"{citar(celda)} es ambiguo: escriba {texto.replace(',', '')}, o hasta 2 decimales.")
        numero = valores.entero(celda)
    else:
        numero = valores.decimal(celda)
    if not 0 <= numero <= MAX_LECTURA:
        raise ErrorDeNegocio(f"{citar(celda)} debe estar entre 0 y {MAX_LECTURA}.")
    if numero != round(numero, 2):
        raise ErrorDeNegocio(f"{citar(celda)} tiene más de 2 decimales.")
    return numero


class _Puntos:
    """What a point in a number means. Any row of the file may tell, its last included."""

    def __init__(self) -> None:
        self._decimal = ""

    def observar(self, fila: Fila) -> str:
        """The row's first cell that was read as thousands, as a refusal would name it."""
        dudosa = ""
        for columna in DE_VALOR:
            if isinstance(celda := fila.valores.get(columna), str) and "." in celda:
                if _TRES_CIFRAS.fullmatch(texto := valores.texto_limpio(celda)):
                    dudosa = dudosa or f"Columna «{columna}»: «{texto}»"
                elif not self._decimal and _PUNTO_DECIMAL.fullmatch(texto):
                    self._decimal = f"{citar(texto)}, en la línea {fila.linea}"
        return dudosa

    def causa(self, dudosa: str) -> str:
        """Call it once every row has been observed."""
        if not (dudosa and self._decimal):
            return ""
        return (
            f"{dudosa} es ambiguo, porque en este fichero el punto separa decimales ({self._decimal}): "
            "escríbalo sin punto de miles, y con 2 decimales como mucho."
        )


def _tipo_de(datos: dict[str, Any]) -> str:
    tipo, otro = datos.get("tipo"), datos.get("tipo_lectura")
    if tipo and otro and tipo != otro:
        raise ErrorDeNegocio(f"Columna «tipo_lectura»: dice «{otro}», y la columna «tipo» dice «{tipo}».")
    return tipo or otro or "real"


def _fecha(celda: object, hoy: date) -> int:
    if (fecha := valores.fecha(celda)) > hoy:
        raise ErrorDeNegocio(f"{citar(f'{fecha:%d/%m/%Y}')} es una fecha futura.")
    return fecha.toordinal()


def _lectores(columnas: list[str], hoy: date) -> dict[str, Lector]:
    recordando = lru_cache(maxsize=4096, typed=True)
    lectores: dict[str, Lector] = {
        "cups": recordando(valores.cups),
        "fecha": recordando(partial(_fecha, hoy=hoy)),
        "tipo": recordando(tipo_de_lectura),
        "tipo_lectura": recordando(tipo_de_lectura),
        "magnitud": recordando(partial(opcion, opciones=Lectura.Magnitud)),
        "contador_numero": LECTORES["contador_numero"],
        "confirmar": recordando(valores.booleano),
    }
    return {columna: lectores.get(columna, _valor) for columna in columnas}


def _limpias(tabla: Tabla, resumen: Resumen, hoy: date, puntos: _Puntos) -> Iterator[tuple[Any, ...]]:
    lectores = _lectores(tabla.columnas, hoy)
    if not (de_valor := [columna for columna in DE_VALOR if columna in lectores]):
        raise ErrorDeNegocio(f"{tabla.nombre}: En la cabecera falta la columna «lectura», o «lectura_p1» y siguientes.")
    de_potencia = dict.fromkeys(de_valor, partial(_valor, con_miles=False))
    for fila in tabla:
        dudosa = puntos.observar(fila)
        try:
            datos = leer_fila(fila, lectores, OBLIGATORIAS)
            if (magnitud := datos.get("magnitud") or "AE") in Lectura.DE_POTENCIA:
                datos |= leer_fila(fila, de_potencia, ())
            if all(datos[columna] is None for columna in de_valor):
                raise ErrorDeNegocio(f"Columna «{de_valor[0]}»: no puede estar vacía.")
            tipo = _tipo_de(datos)
        except ErrorDeNegocio as error:
            resumen.rechazar(fila.linea, error)
            continue
        cifras = ";".join("" if (valor := datos.get(columna)) is None else str(valor) for columna in DE_VALOR)
        contador, confirmada = datos.get("contador_numero") or "", bool(datos.get("confirmar"))
        yield fila.linea, datos["cups"], datos["fecha"], tipo, magnitud, contador, confirmada, cifras, dudosa


def _ordenar(filas: Iterable[tuple[Any, ...]]) -> Iterator[tuple[FilaDeLectura, str]]:
    with closing(sqlite3.connect("")) as base:
        try:
            base.execute(
                "CREATE TABLE filas (linea, cups, fecha, tipo, magnitud, contador, confirmada, cifras, dudosa)"
            )
            base.executemany("INSERT INTO filas VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", filas)
            # Within a day the real one goes first, since the others are checked against it.
            orden = base.execute("SELECT * FROM filas ORDER BY cups, fecha, tipo DESC, magnitud, contador, linea")
            for linea, cups, fecha, tipo, magnitud, contador, confirmada, cifras, dudosa in orden:
                numeros = tuple(Decimal(cifra) if cifra else None for cifra in cifras.split(";"))
                dia = date.fromordinal(fecha)
                yield FilaDeLectura(linea, cups, dia, tipo, magnitud, contador, bool(confirmada), numeros), dudosa
        except sqlite3.OperationalError as error:
            raise OSError(f"no se puede escribir en la carpeta temporal ({error})") from None


def filas_en_orden(tabla: Tabla, resumen: Resumen, hoy: date) -> Iterator[FilaDeLectura]:
    """By point and date, each reading once. It reads the whole table before it gives the first."""
    primera, puntos = None, _Puntos()
    for fila, dudosa in _ordenar(_limpias(tabla, resumen, hoy, puntos)):
        if causa := puntos.causa(dudosa):
            resumen.rechazar(fila.linea, causa)
            continue
        if primera and primera[1:6] == fila[1:6]:
            if primera.valores != fila.valores:
                resumen.rechazar(fila.linea, contradice(primera))
            else:
                resumen.repetidos += 1
                primera = primera._replace(confirmada=primera.confirmada or fila.confirmada)
            continue
        if primera:
            yield primera
        primera = fila
    if primera:
        yield primera


def contradice(primera: FilaDeLectura) -> str:
    return (
        f"Columna «lectura»: la de {primera.cups} del {primera.fecha:%d/%m/%Y} "
        f"ya está en la línea {primera.linea} con otro valor."
    )
