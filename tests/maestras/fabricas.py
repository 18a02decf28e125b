"""Rows and files for the tests of master data."""

import csv
import io
from datetime import date

import openpyxl
from stdnum.es.cups import calc_check_digits

from maestras.importacion.puntos import importar_puntos

HOY = date(2026, 12, 3)


def cups(numero):
    cuerpo = f"ES0999{numero:012d}"
    return cuerpo + calc_check_digits(cuerpo)


def fila(numero, /, **columnas):
    return {"cups": cups(numero), "sector": "gas", "estado": "en_servicio"} | columnas


def a_csv(filas, codificacion="utf-8", **dialecto):
    texto = io.StringIO()
    csv.writer(texto, **dialecto).writerows(filas)
    return texto.getvalue().encode(codificacion)


def a_xlsx(*hojas):
    libro = openpyxl.Workbook()
    libro.remove(libro.active)
    for filas in hojas:
        hoja = libro.create_sheet()
        for celdas in filas:
            hoja.append(celdas)
    libro.save(contenido := io.BytesIO())
    return contenido.getvalue()


def tabla(*filas):
    columnas = list(dict.fromkeys(columna for datos in filas for columna in datos))
    return a_csv([columnas, *([datos.get(columna, "") for columna in columnas] for datos in filas)])


def importar_contenido(contenido):
    """The summary, and the messages about refused rows."""
    errores = []
    resumen = importar_puntos(io.BytesIO(contenido), nombre="p.csv", actor="ana", hoy=HOY, al_rechazar=errores.append)
    return resumen, errores


def importar(*filas):
    resumen, errores = importar_contenido(tabla(*filas))
    assert not errores
    return resumen
