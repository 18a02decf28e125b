"""A baja that waited to learn the retailer of last resort is decided as soon as that is known."""

from functools import partial
from typing import Any

from atr.models import Estado, Solicitud
from atr.nucleo import avisos
from atr.nucleo.tramite import Tramite
from atr.servicios import por_lotes
from maestras.models.agentes import SIN_ULTIMO_RECURSO


def al_cambiar_los_ajustes(**senal: Any) -> None:
    esperan = Solicitud.objects.filter(aviso__gt="", codigos_de_aviso=SIN_ULTIMO_RECURSO, estado=Estado.RECIBIDA)
    filas = esperan.order_by("pk").values_list("pk", "cups")
    por_lotes.ejecutar([por_lotes.Paso(pk, cups, partial(_decidir, pk)) for pk, cups in filas])


def _decidir(pk: int, t: Tramite) -> None:
    baja = t.solicitud(pk)
    # Anything else that it waits for, or a check that now fails, is for staff.
    if baja.estado == Estado.RECIBIDA and baja.codigos_de_aviso == SIN_ULTIMO_RECURSO and not baja.anulacion_id:
        examen = baja.examinar(t)
        if not examen.motivos:
            avisos.retirar_todos(baja)
            baja.continuar(t, examen)
