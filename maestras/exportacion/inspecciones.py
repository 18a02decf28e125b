"""The gas points that are due an inspection, and those with defects outstanding."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from maestras.exportacion.celdas import ancho, celda, exigir_que_quepan
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.relacionadas import agrupar
from maestras.models import PuntoSuministro
from maestras.registro import hallazgos
from maestras.registro.inspecciones import vence

_DIRECCION = ("provincia", "municipio", "codigo_postal", "tipo_via", "calle", "numero", "portal", "escalera", "piso")
_DEL_PUNTO = ("cups", *_DIRECCION, "puerta", "fecha_inspeccion", "resultado_inspeccion")
_LOTE = 2000


def hoja_de_inspecciones(formato: str, puntos: QuerySet[PuntoSuministro], anos: int) -> Hoja:
    filas = ([*fila, vence(fila[-2], fila[-1], anos)] for fila in puntos.values_list(*_DEL_PUNTO).iterator(_LOTE))
    return _hoja("Inspecciones", formato, puntos, ("vence",), filas)


def hoja_de_defectos(formato: str, puntos: QuerySet[PuntoSuministro]) -> Hoja:
    """A row for each defect."""
    columnas = ("estado", "defecto", "descripcion", "critico", "hallado", "id")
    return _hoja("Defectos", formato, puntos, columnas, _defectos(puntos))


def _defectos(puntos: QuerySet[PuntoSuministro]) -> Iterator[list[Any]]:
    todos = puntos.only(*_DEL_PUNTO, "estado").iterator(_LOTE)
    while lote := list(islice(todos, _LOTE)):
        agrupar(lote)
        for punto in lote:
            del_punto = [getattr(punto, campo) for campo in (*_DEL_PUNTO, "estado")]
            for uno in hallazgos.pendientes(punto):
                yield [*del_punto, uno.codigo, uno.descripcion, uno.critico, uno.fecha, uno.solicitud]


def _hoja(titulo: str, formato: str, puntos: QuerySet[Any], otras: tuple[str, ...], filas: Iterator[list[Any]]) -> Hoja:
    if formato == "xlsx":
        exigir_que_quepan(puntos.count())
    anchos = {columna: ancho(columna) for columna in (*_DEL_PUNTO, *otras)}
    return Hoja(titulo, anchos, ([celda(valor) for valor in fila] for fila in filas))
