"""Rows and files for the tests of master data."""

import csv
import io
from datetime import UTC, date, datetime

import openpyxl
from django.db import transaction
from stdnum.es.cups import calc_check_digits

from maestras.herramientas.borrador import Borrador
from maestras.importacion.puntos import importar_puntos
from maestras.models import PuntoSuministro
from maestras.registro import aplicacion, escritor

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


def importar_contenido(contenido, hoy=HOY, **opciones):
    """The summary, and the messages about refused rows."""
    errores = []
    resumen = importar_puntos(
        io.BytesIO(contenido), nombre="p.csv", actor="ana", hoy=hoy, al_rechazar=errores.append, **opciones
    )
    return resumen, errores


def importar(*filas, **opciones):
    resumen, errores = importar_contenido(tabla(*filas), **opciones)
    assert not errores
    return resumen


def rechazo(*filas, **opciones):
    """The message about the one row that is refused."""
    _, (error,) = importar_contenido(tabla(*filas), **opciones)
    return error


def punto(numero=1):
    return PuntoSuministro.objects.get(cups=cups(numero))


def electrico(numero, /, **columnas):
    return fila(numero, sector="electricidad") | columnas


@transaction.atomic
def activar(numero, **efecto):
    """Apply to a point, today, what a request would."""
    origen = escritor.Origen(datetime(2026, 12, 3, 9, tzinfo=UTC), solicitud=f"A1_42/0032/{numero}", proceso="A1_42")
    aplicacion.aplicar(borrador := Borrador(), punto(numero), aplicacion.Efecto(fecha=HOY, **efecto), origen)
    escritor.guardar(borrador)
