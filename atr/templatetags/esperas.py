"""Whether a request will activate by itself, and where to mend what it waits for."""

from typing import Any, NamedTuple

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from atr.models import Espera, Estado, Solicitud
from atr.nucleo import permisos

register = template.Library()

_SEGUIRA = "Seguirá sola en cuanto conste ese dato."
_SE_REINTENTA = "Se vuelve a intentar cada día."
# What happens next, for the causes that can go. With any other, staff must activate it.
_DESPUES: dict[str, str] = {
    **dict.fromkeys((Espera.TELEMEDIDA, Espera.SIN_LECTURA, Espera.SIN_FACTOR, Espera.SIN_CONSUMO), _SEGUIRA),
    Espera.DATO: "Complételo en el punto o, si lo pide su formulario, al activarla.",
    Espera.ANULACION: "Antes hay que aprobarla o denegarla.",
    Espera.IMPEDIMENTO: _SE_REINTENTA,
    Espera.ERROR: _SE_REINTENTA,
}


class Remedio(NamedTuple):
    texto: str
    url: str
    permiso: str = permisos.VER


def _remedio(espera: str, punto_id: int | None, esperan: int) -> Remedio | None:
    ajustes = reverse("admin:maestras_distribuidora_change", args=[1]), "maestras.change_distribuidora"
    punto = reverse("admin:maestras_puntosuministro_change", args=[punto_id]) if punto_id else reverse("cargar_puntos")
    match espera:
        case Espera.MANUAL:
            return Remedio("Elegir qué procesos se activan a mano", *ajustes)
        case Espera.SIN_FACTOR:
            return Remedio("Indicar el factor", *ajustes)
        case Espera.TELEMEDIDA | Espera.SIN_LECTURA:
            return Remedio("Cargar lecturas", reverse("cargar_lecturas"), permisos.ACTIVAR)
        case Espera.SIN_CONSUMO | Espera.DATO:
            return Remedio(
                "Completar el punto" if punto_id else "Cargar puntos", punto, "maestras.change_puntosuministro"
            )
        case Espera.CAMPO | Espera.RECONEXION:
            return Remedio("Ver los partes de campo", reverse("partes"))
        case Espera.ANULACION:
            return Remedio("Resolver las anulaciones", f"{reverse('solicitudes')}?cola=anulaciones")
    if espera and esperan and not punto_id:
        return Remedio("Atenderlas", f"{reverse('solicitudes')}?espera={espera}")
    return None


@register.simple_tag(takes_context=True)
def remedio(context: template.Context, espera: str, punto_id: int | None = None, esperan: int = 1) -> str:
    """A link to mend the cause, for one point or for all. Whoever may not follow it is told whose job it is."""
    if (uno := _remedio(espera, punto_id, esperan)) is None:
        return ""
    if espera in (Espera.CAMPO, Espera.RECONEXION) or context["request"].user.has_perms({permisos.VER, uno.permiso}):
        return format_html('<a href="{}">{}</a>', uno.url, uno.texto)
    return format_html('<span class="tenue">{}: le corresponde a otro perfil.</span>', uno.texto)


@register.inclusion_tag("solicitud/automatica.html", takes_context=True)
def activacion_automatica(context: template.Context, solicitud: Solicitud) -> dict[str, Any]:
    automatica = getattr(solicitud, "ACTIVA_SOLA", False)
    return {
        "request": context["request"],
        "solicitud": solicitud,
        "espera": solicitud.abierta and solicitud.espera,
        "despues": _DESPUES.get(solicitud.espera, "La activa el personal."),
        "va_sola": solicitud.intentar_el is not None,
        "ya_toca": solicitud.intentar_el is not None and solicitud.intentar_el <= timezone.localdate(),
        "fue_sola": automatica and solicitud.estado == Estado.ACTIVADA and not solicitud.intervenida,
    }
