"""A point's readings, for any page to include."""

from typing import Any

from django import template

from atr.listados.serie_de_lecturas import serie_de
from atr.models import Solicitud
from atr.templatetags.grafico_de_lecturas import dibujar
from maestras.models import Lectura, PuntoSuministro, Sector
from maestras.registro.lecturas import explicar, mostrar

register = template.Library()
A_LA_VISTA = 6


@register.inclusion_tag("lecturas/del_punto.html", takes_context=True)
def lecturas_del_punto(context: template.Context, punto: PuntoSuministro) -> dict[str, Any]:
    """{% lecturas_del_punto punto %}: a panel with their chart and their table."""
    serie = serie_de(punto)
    return {
        "serie": serie,
        "graficos": [dibujar(contador, lecturas, punto.sector) for contador, lecturas in serie.curvas],
        "ultimas": serie.renglones[:A_LA_VISTA],
        "anteriores": serie.renglones[A_LA_VISTA:],
        "tipos": Lectura.Tipo.choices,
        "perms": context.get("perms"),
    }


@register.inclusion_tag("lecturas/enviadas.html")
def lecturas_enviadas(solicitud: Solicitud) -> dict[str, Any]:
    """A panel with those that its activation carried, each estimate explained."""
    if not (solicitud.fecha_fin and (punto := solicitud.punto)):
        return {}
    enviadas = punto.lecturas.filter(solicitud=solicitud.identificador).select_related("contador").order_by("pk")
    frases = [(una, explicar(una) if punto.sector == Sector.GAS else _en_una_linea(una, punto)) for una in enviadas]
    return {"cups": punto.cups, "frases": frases}


def _en_una_linea(lectura: Lectura, punto: PuntoSuministro) -> str:
    return f"{lectura.get_magnitud_display()}: {mostrar(lectura, punto.sector)} ({lectura.get_tipo_display().lower()})."
