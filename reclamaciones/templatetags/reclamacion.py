from typing import Any

from django import template

from atr.web.ficha.lectura import Ficha
from maestras.tablas.calendario import Calendario
from maestras.tablas.sectores import sectores_de
from reclamaciones.ficha import FichaDeReclamacion
from reclamaciones.listas import acciones_de

EN_HOY = 10
register = template.Library()


@register.simple_tag
def leer_reclamacion(ficha: Ficha) -> FichaDeReclamacion:
    """{% leer_reclamacion ficha as reclamacion %}"""
    return FichaDeReclamacion(ficha)


@register.simple_tag(takes_context=True)
def mis_acciones(context: template.Context) -> dict[str, Any]:
    """{% mis_acciones as mias %}"""
    request = context["request"]
    acciones = list(acciones_de(request.user)[: EN_HOY + 1])
    return {
        "acciones": acciones[:EN_HOY],
        "hay_mas": len(acciones) > EN_HOY,
        "calendario": Calendario.cargar() if acciones else None,
        "sectores": sectores_de(request),
    }
