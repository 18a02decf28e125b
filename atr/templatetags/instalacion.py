"""A gas installation's defects and inspection, on its point's page and on a job's sheet."""

from typing import Any

from django import template

from atr.listados.encargo import en_que_consiste
from atr.nucleo import permisos
from maestras.models import PuntoSuministro, Sector
from maestras.registro import hallazgos, inspecciones

register = template.Library()


@register.inclusion_tag("campo/_encargo.html")
def encargo(solicitud: Any) -> dict[str, Any]:
    de_gas = solicitud.punto.sector == Sector.GAS
    return {"lineas": en_que_consiste(solicitud), "defectos": hallazgos.pendientes(solicitud.punto) if de_gas else ()}


@register.inclusion_tag("punto/instalacion.html", takes_context=True)
def instalacion(context: template.Context, punto: PuntoSuministro) -> dict[str, Any]:
    request = context["request"]
    anos = request.distribuidora.anos_entre_inspecciones
    return {
        "punto": punto,
        "vence": inspecciones.vence(punto.fecha_inspeccion, punto.resultado_inspeccion, anos),
        "pendientes": hallazgos.pendientes(punto),
        "resueltos": [uno for uno in reversed(punto.todos_los_hallazgos) if uno.resuelto_el],
        "puede_subsanar": request.user.has_perm(permisos.ACTIVAR),
    }
