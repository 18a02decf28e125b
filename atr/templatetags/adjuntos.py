"""The panel of a request's files, and the field that takes one."""

from typing import Any

from django import template
from django.conf import settings

from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.servicios import adjuntos

register = template.Library()


@register.inclusion_tag("solicitud/adjuntos.html", takes_context=True)
def panel_de_adjuntos(context: template.Context, solicitud: Any) -> dict[str, Any]:
    actor = Actor.de(context["request"].user)
    return {
        "solicitud": solicitud,
        "adjuntos": [(uno, adjuntos.puede_quitar(uno, actor)) for uno in solicitud.adjuntos.all()],
        "puede_adjuntar": actor.puede(permisos.ORGANIZAR),
    }


@register.inclusion_tag("piezas/campo_de_adjunto.html")
def campo_de_adjunto(nombre: str, rotulo: str, solo_fotos: bool = False) -> dict[str, Any]:
    return {"nombre": nombre, "rotulo": rotulo, "solo_fotos": solo_fotos, "max_mb": settings.MAX_MB_ADJUNTO}
