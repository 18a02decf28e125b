"""A claim's next step in a list, when that is one of its pending actions."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from atr.nucleo.fechas import dia
from reclamaciones.flujo import Reclamacion
from reclamaciones.models import POR_COMPLETAR, AccionPendiente


def decir_su_accion(solicitudes: Sequence[Any], hoy: date) -> None:
    """Its first. An annulment or a booked visit says more."""
    abiertas = (s for s in solicitudes if isinstance(s, Reclamacion) and s.abierta)
    por_id: dict[int, Any] = {s.pk: s for s in abiertas if not (s.anulacion_id or s.fecha_visita)}
    for accion in AccionPendiente.objects.filter(POR_COMPLETAR, solicitud__in=list(por_id)).order_by("-numero"):
        que = "Acción" if accion.tipo == AccionPendiente.Tipo.OTRA else accion.get_tipo_display()
        cuando = f", para el {dia(accion.fecha)}" if accion.fecha else ""
        por_id[accion.solicitud_id].siguiente_paso = f"{que} pendiente{cuando}"
