"""How every page shows states, dates and deadlines."""

from datetime import date, datetime
from typing import Any

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from atr.nucleo import permisos
from atr.sitio import guia
from maestras.registro.frases import sin_nombres
from maestras.tablas.calendario import Calendario

register = template.Library()

SIN_VALOR = "—"
_SECCIONES = {
    "hoy": "Hoy",
    "solicitudes": "Solicitudes",
    "activaciones": "Activaciones",
    "partes": "Campo",
    "buzon": "Buzón",
    "informes": "Informes",
    "admin:index": "Datos maestros",
}
_DE_CAMPO = ("hoy", "solicitudes", "activaciones", "partes")
# Pages that belong under Solicitudes, whatever their address: the admin's that are work, and no master data.
_DEL_TRABAJO = [f"admin:atr_{modelo}_changelist" for modelo in ("solicitud", "incidencia", "anulacionpendiente")]
_DEL_TRABAJO += ["admin:reclamaciones_reclamacion_changelist", "compensaciones", "accesos"]
_TONOS = {
    "recibida": "aviso",
    "aceptada": "curso",
    "en_campo": "curso",
    "paralizada": "espera",
    "en_incidencia": "espera",
    "pendiente_informacion": "espera",
    "cortada": "espera",
    "por_reconectar": "aviso",
    "activada": "bien",
    "cerrada": "bien",
    "rechazada": "mal",
    "rechazada_en_campo": "mal",
    "anulada": "neutra",
}


@register.filter
def situacion(solicitud: Any) -> SafeString:
    """A request's state in its own words. An end that has its own name is no failure."""
    tono = _TONOS[solicitud.estado]
    tono = "neutra" if tono == "mal" and solicitud.palabras.final else tono
    return format_html('<span class="insignia insignia-{}">{}</span>', tono, solicitud.rotulo_de_estado())


@register.filter
def en_pagina(frase: object) -> str:
    """A rule's sentence, less the names that only commands and tables use."""
    return sin_nombres(str(frase))


@register.filter
def fecha(valor: date | None) -> str:
    if isinstance(valor, datetime):
        valor = timezone.localdate(valor)
    return f"{valor:%d/%m/%Y}" if valor else SIN_VALOR


@register.filter
def momento(valor: datetime | None) -> str:
    return f"{timezone.localtime(valor):%d/%m/%Y %H:%M}" if valor else SIN_VALOR


def cuenta_atras(limite: date, hoy: date, calendario: Calendario) -> tuple[str, str]:
    """(urgency, words) for a deadline."""
    if limite == hoy:
        return "hoy", "vence hoy"
    dias = abs(calendario.habiles_hasta(hoy, limite))
    habiles = "1 día hábil" if dias == 1 else f"{dias} días hábiles"
    if limite < hoy:
        return "vencido", f"vencida hace {habiles}" if dias else "vencida"
    if dias == 0:
        return "hoy", "vence antes del próximo día hábil"
    return "pronto" if dias <= 2 else "lejos", f"{'queda' if dias == 1 else 'quedan'} {habiles}"


@register.simple_tag
def vencimiento(limite: date | None, calendario: Calendario, con_fecha: bool = True) -> str:
    """{% vencimiento solicitud.vence calendario %}, with the page's one Calendario."""
    if not limite:
        return SIN_VALOR
    urgencia, texto = cuenta_atras(limite, timezone.localdate(), calendario)
    plazo = format_html('<span class="plazo plazo-{}">{}</span>', urgencia, texto)
    return format_html('<time datetime="{}">{}</time> {}', limite, fecha(limite), plazo) if con_fecha else plazo


@register.inclusion_tag("piezas/navegacion.html", takes_context=True)
def navegacion(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    de_oficina, de_campo = map(request.user.has_perm, (permisos.VER, permisos.CAMPO))
    secciones, ruta = [], request.path
    if ruta.startswith(tuple(map(reverse, _DEL_TRABAJO))):
        ruta = reverse("solicitudes")
    elif request.resolver_match and request.resolver_match.url_name == "accion_en_campo":
        ruta = reverse("partes")
    for nombre in _SECCIONES if de_oficina else _DE_CAMPO if de_campo else ():
        url, titulo = reverse(nombre), _SECCIONES[nombre]
        secciones.append((url, titulo, ruta == url if nombre == "hoy" else ruta.startswith(url)))
    buscado = request.GET.get("q", "") if request.path == reverse("buscar") else ""
    # The admin names them `original` and `opts`.
    solicitud, modelo = context.get("solicitud") or context.get("original"), str(context.get("opts", ""))
    ayuda = guia.enlace(request, solicitud, modelo)
    return {"request": request, "secciones": secciones, "buscado": buscado, "de_oficina": de_oficina, "ayuda": ayuda}
