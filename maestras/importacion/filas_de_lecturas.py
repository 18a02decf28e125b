"""The rows of a table of readings: cleaned, and sorted on disk so that memory does not grow with them."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Tabla
from maestras.herramientas.valores import citar
from maestras.importacion.comun import Resumen, leer_fila
from maestras.models import Lectura
from maestras.models.medida import PERIODOS
from maestras.registro.columnas import LECTORES, Lector, opcion

OBLIGATORIAS = ("cups", "fecha")
DE_VALOR = ("lectura", *(f"lectura_{periodo}" for periodo in PERIODOS))
COLUMNAS = (*OBLIGATORIAS, *DE_VALOR, "tipo", "magnitud", "contador_numero", "confirmar")
MAX_LECTURA = 10**11 - 1
_OTROS_TIPOS = {"AUTOLECTURA": "cliente", "ESTIMADO": "estimada"}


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
    tres_cifras = isinstance(celda, str) and texto[-4:-3] in (".", ",") and texto[:-4].isdecimal()
    numero: int | Decimal
    if texto.isascii() and texto.isdecimal() and len(texto) < 20:
        numero = int(texto)
    else:
        numero = valores.entero(celda) if con_miles and tres_cifras else valores.decimal(celda)
    if not 0 <= numero <= MAX_LECTURA:
        raise ErrorDeNegocio(f"{citar(celda)} debe estar entre 0 y {MAX_LECTURA}.")
    if numero != round(numero, 2):
        raise ErrorDeNegocio(f"{citar(celda)} tiene más de 2 decimales.")
    return numero


def _tipo(celda: object) -> str:
    return _OTROS_TIPOS.get(valores.clave_de_busqueda(valores.texto_limpio(celda))) or opcion(celda, Lectura.Tipo)


def _fecha(celda: object, hoy: date) -> int:
    if (fecha := valores.fecha(celda)) > hoy:
        raise ErrorDeNegocio(f"{citar(f'{fecha:%d/%m/%Y}')} es una fecha futura.")
    return fecha.toordinal()


def _lectores(columnas: list[str], hoy: date) -> dict[str, Lector]:
    recordando = lru_cache(maxsize=4096, typed=True)
    lectores: dict[str, Lector] = {
        "cups": recordando(valores.cups),
        "fecha": recordando(partial(_fecha, hoy=hoy)),
        "tipo": recordando(_tipo),
        "magnitud": recordando(partial(opcion, opciones=Lectura.Magnitud)),
        "contador_numero": LECTORES["contador_numero"],
        "confirmar": recordando(valores.booleano),
    }
    return {columna: lectores.get(columna, _valor) for columna in columnas}


def _limpias(tabla: Tabla, resumen: Resumen, hoy: date) -> Iterator[tuple[Any, ...]]:
    lectores = _lectores(tabla.columnas, hoy)
    if not (de_valor := [columna for columna in DE_VALOR if columna in lectores]):
        raise ErrorDeNegocio(f"{tabla.nombre}: En la cabecera falta la columna «lectura», o «lectura_p1» y siguientes.")
    de_potencia = dict.fromkeys(de_valor, partial(_valor, con_miles=False))
    for fila in tabla:
        try:
            datos = leer_fila(fila, lectores, OBLIGATORIAS)
            if (magnitud := datos.get("magnitud") or "AE") in Lectura.DE_POTENCIA:
                datos |= leer_fila(fila, de_potencia, ())
            if all(datos[columna] is None for columna in de_valor):
                raise ErrorDeNegocio(f"Columna «{de_valor[0]}»: no puede estar vacía.")
        except ErrorDeNegocio as error:
            resumen.rechazar(fila.linea, error)
            continue
        cifras = ";".join("" if (valor := datos.get(columna)) is None else str(valor) for columna in DE_VALOR)
        tipo, contador = datos.get("tipo") or "real", datos.get("contador_numero") or ""
        yield fila.linea, datos["cups"], datos["fecha"], tipo, magnitud, contador, bool(datos.get("confirmar")), cifras


def _ordenar(filas: Iterable[tuple[Any, ...]]) -> Iterator[FilaDeLectura]:
    with closing(sqlite3.connect("")) as base:
        try:
            base.execute("CREATE TABLE filas (linea, cups, fecha, tipo, magnitud, contador, confirmada, cifras)")
            base.executemany("INSERT INTO filas VALUES (?, ?, ?, ?, ?, ?, ?, ?)", filas)
            # Within a day the real one goes first, since the others are checked against it.
            orden = base.execute("SELECT * FROM filas ORDER BY cups, fecha, tipo DESC, magnitud, contador, linea")
            for linea, cups, fecha, tipo, magnitud, contador, confirmada, cifras in orden:
                numeros = tuple(Decimal(cifra) if cifra else None for cifra in cifras.split(";"))
                dia = date.fromordinal(fecha)
                yield FilaDeLectura(linea, cups, dia, tipo, magnitud, contador, bool(confirmada), numeros)
        except sqlite3.OperationalError as error:
            raise OSError(f"no se puede escribir en la carpeta temporal ({error})") from None


def filas_en_orden(tabla: Tabla, resumen: Resumen, hoy: date) -> Iterator[FilaDeLectura]:
    """By point and date, each reading once. It reads the whole table before it gives the first."""
    primera = None
    for fila in _ordenar(_limpias(tabla, resumen, hoy)):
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
