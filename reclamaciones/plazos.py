"""What moves a claim's deadlines with nobody acting on it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db.models import Count, F, Q

from atr.models import Mensaje, Solicitud
from atr.nucleo.fechas import dia
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas import reloj
from maestras.models import Distribuidora
from reclamaciones.models import PETICION_ABIERTA, Comunicacion
from reclamaciones.sectores import POR_CODIGO

LOTE = 500


def al_escribir_mensajes(*, mensajes: Sequence[Mensaje], **aviso: Any) -> None:
    """The retailer's days count from the first time that the request reaches the outbox."""
    esquemas = {modelo.MENSAJES[modelo.COMUNICA_CON].esquema for modelo in POR_CODIGO.values()}
    if not (reclamaciones := {mensaje.solicitud_id for mensaje in mensajes if mensaje.esquema in esquemas}):
        return
    hoy = reloj.hoy(Distribuidora.actual().zona)
    escritos = Q(solicitud__mensajes__esquema__in=esquemas, solicitud__mensajes__enviado_en__isnull=False)
    # Each communication is one message, and a request's messages go out in order.
    salidas = list(
        Comunicacion.objects.filter(PETICION_ABIERTA, solicitud__in=reclamaciones, enviada_el=None)
        .alias(escritos=Count("solicitud__mensajes", filter=escritos))
        .filter(numero__lte=F("escritos"))
        .values_list("pk", "solicitud", "solicitud__proceso", "limite")
    )
    tardias = {pk: suya for pk, suya, proceso, limite in salidas if limite != hoy + POR_CODIGO[proceso].PLAZOS.aportar}
    # Before the update, so that claims are locked first, as everywhere.
    if tardias:
        tramitar(partial(_prorrogar, tardias))
    Comunicacion.objects.filter(pk__in=[pk for pk, *_ in salidas]).update(enviada_el=hoy)


def _prorrogar(tardias: dict[int, int], t: Tramite) -> None:
    t.cargar(Solicitud.objects.filter(pk__in=tardias.values()))
    for peticion, pk in tardias.items():
        reclamacion = t.solicitud(pk)
        limite = t.hoy + POR_CODIGO[reclamacion.proceso].PLAZOS.aportar
        sigue_abierta = Comunicacion.objects.filter(PETICION_ABIERTA, pk=peticion, limite__lt=limite)
        if reclamacion.abierta and sigue_abierta.update(limite=limite):
            reclamacion.limite_espera = limite
            detalle = f"La petición no ha salido al buzón hasta hoy: puede responder hasta el {dia(limite)}."
            t.anotar(reclamacion, "prorrogar_peticion", "Plazo de la petición ampliado", detalle)


def recalcular(**aviso: Any) -> None:
    """For `preparar`: a claim stored by an earlier version may have a later limit than the law allows."""
    abiertas = Solicitud.objects.filter(proceso__in=POR_CODIGO, vence__isnull=False)
    pks = list(abiertas.values_list("pk", flat=True))
    for inicio in range(0, len(pks), LOTE):
        tramitar(partial(_recalcular, pks[inicio : inicio + LOTE]))


def _recalcular(lote: Sequence[int], t: Tramite) -> None:
    for reclamacion in t.cargar(Solicitud.objects.filter(pk__in=lote)):
        reclamacion.calcular_plazos(t)
