"""The list of requests, and the search box's results."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from atr.listados import colas, paginacion
from atr.listados.exportacion import hoja_de_solicitudes
from atr.models import Solicitud
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.servicios import reparto
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, jornada_de, sin_exportar
from atr.web.filtros import TERMINADAS, TODAS, FiltroDeSolicitudes
from atr.web.recorrido import desde
from atr.web.tabla_de_solicitudes import ListaDeSolicitudes
from maestras.herramientas.errores import ErrorDeNegocio

# A workbook is written whole before its first byte is sent, and a proxy waits about a minute.
MAX_FILAS_DE_XLSX = 50_000
_TITULOS = {TODAS: "Todas las solicitudes", TERMINADAS: "Solicitudes terminadas"}


@requiere(o_de_campo=True)
def solicitudes(request: HttpRequest) -> HttpResponseBase:
    jornada = jornada_de(request)
    filtro = FiltroDeSolicitudes(request.GET, jornada)
    consulta = filtro.resultado
    consulta, total = paginacion.acotar(consulta) if filtro.es_historico else (consulta, consulta.count())
    demasiadas = filtro.es_historico and total > paginacion.TOPE
    orden = request.GET.get("orden", "")
    tabla = ListaDeSolicitudes(
        consulta, jornada.calendario, orden, historica=filtro.es_historico, demasiadas=demasiadas
    )
    if (formato := descarga_pedida(request)) and filtro.is_valid():
        try:
            return _exportar(tabla.data.data, formato)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    # Every role that can act on requests can also organise them.
    if not (elige := request.user.has_perm(permisos.ORGANIZAR)):
        tabla.columns.hide("elegir")
    cola = colas.COLAS.get(filtro.clave)
    filas: list[Any] = [fila.record for fila in tabla.paginada(request).page]
    contexto = {
        "titulo": cola.titulo if cola else _TITULOS.get(filtro.clave, "Solicitudes en curso"),
        "cola": cola,
        "filtro": filtro,
        "tabla": tabla,
        "total": paginacion.TOPE if demasiadas else total,
        "demasiadas": demasiadas,
        "elige": elige,
        "asignables": reparto.quienes_pueden(*filas),
        "la_trabaja": elige and cola is not None and cola.es_para(Actor.de(request.user)),
        "desde_aqui": desde(request.get_full_path()),
    }
    return render(request, "trabajo/solicitudes.html", contexto)


def _exportar(consulta: QuerySet[Solicitud], formato: str) -> HttpResponseBase:
    if formato == "xlsx" and paginacion.contar(consulta.order_by(), MAX_FILAS_DE_XLSX) > MAX_FILAS_DE_XLSX:
        raise ErrorDeNegocio("Son demasiadas solicitudes para un XLSX: acote la lista, o expórtela a CSV.")
    return exportar(formato, [hoja_de_solicitudes(consulta)], "solicitudes")
