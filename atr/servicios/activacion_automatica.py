"""Activate, with no clerk, the requests whose day has come and that need nobody in the field."""

import logging
import time
from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any, cast

from django.db import transaction
from django.db.models import F, Q, QuerySet

from atr.flujos.activacion import Activable
from atr.models import Espera, Estado, Solicitud
from atr.nucleo import fotos
from atr.nucleo.mitades import por_mitades
from atr.nucleo.silencio import sin_las_retenidas
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios.por_lotes import liberar
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import (
    ErrorDeNegocio,
    FalloDeLaMaquina,
    FaltaDato,
    causa_de_la_maquina,
    es_de_la_maquina,
)
from maestras.models import Distribuidora
from maestras.registro.lecturas import FaltaLectura

# Small enough that a clerk never waits long for SQLite's one writer.
LOTE = 250
# The machine's fault that each request met, by id.
Saltadas = dict[int, str]
bitacora = logging.getLogger(__name__)


def activar_las_que_tocan(al_fallar: Callable[[str], None], hasta: float = inf, salvo: Q | None = None) -> int:
    """Return how many were activated by the time that the monotonic clock says `hasta`.

    Each request that is tried leaves the queue, activated or put off, in the transaction that tries it. So
    overlapping rounds share the work, and a killed one leaves the rest for the next. Those that `salvo`
    matches wait for a later round, as does one that meets a fault of the machine.
    """
    hoy = reloj.hoy(Distribuidora.actual().zona)
    pendientes: QuerySet[Any] = sin_las_retenidas(Solicitud.objects.filter(intentar_el__lte=hoy))
    pendientes = pendientes.exclude(salvo or Q()).order_by("intentar_el", "pk").values_list("pk", flat=True)
    activadas = 0
    saltadas: Saltadas = {}
    while time.monotonic() < hasta and (lote := list(pendientes.exclude(pk__in=entre(saltadas))[:LOTE])):
        activadas += _activar_lote(lote, saltadas, al_fallar)
        liberar()
    for causa in dict.fromkeys(saltadas.values()):
        al_fallar(f"Hay activaciones que se repetirán en la próxima ronda. {causa}")
    return activadas


def al_cambiar_los_ajustes(**senal: Any) -> None:
    """A setting may be all that they waited for."""
    Solicitud.objects.filter(intentar_el__gt=F("fecha_prevista")).update(intentar_el=F("fecha_prevista"))
    distribuidora = Distribuidora.actual()
    aceptadas, manual = (
        Solicitud.objects.filter(intentar_el__isnull=False),
        Q(proceso__in=distribuidora.activacion_manual),
    )
    for cuales, espera in ((Q(~manual, espera=Espera.MANUAL), ""), (Q(manual, espera=""), Espera.MANUAL)):
        with transaction.atomic():
            while ids := list(aceptadas.filter(cuales).values_list("pk", flat=True)[:LOTE]):
                aceptadas.filter(cuales, pk__in=ids).update(espera=espera)
                fotos.tomar(ids, reloj.hoy(distribuidora.zona))


def _activar_lote(lote: Sequence[int], saltadas: Saltadas, al_fallar: Callable[[str], None]) -> int:
    def dejar(pk: int, error: Exception) -> int:
        if es_de_la_maquina(error):
            saltadas[pk] = causa_de_la_maquina(error)
        else:
            bitacora.error("Una activación automática ha fallado", exc_info=error)
            al_fallar(tramitar(partial(_apartar, pk, error)))
        return 0

    return sum(por_mitades(lote, lambda parte: tramitar(partial(_intentar_todas, parte, saltadas)), dejar))


def _apartar(pk: int, error: Exception, t: Tramite) -> str:
    solicitud = cast(Activable, t.solicitud(pk))
    detalle = f"Error interno ({type(error).__name__}) al activarla."
    if solicitud.intentar_el:
        solicitud.aplazar(t, Espera.ERROR, detalle)
    return f"{solicitud}: {detalle}"


def _intentar_todas(lote: Sequence[int], saltadas: Saltadas, t: Tramite) -> int:
    solicitudes = cast(
        list[Activable], t.cargar(Solicitud.objects.filter(pk__in=entre(lote)).order_by("fecha_prevista", "pk"))
    )
    return sum(_intentar(solicitud, saltadas, t) for solicitud in solicitudes)


def _intentar(solicitud: Activable, saltadas: Saltadas, t: Tramite) -> bool:
    # Another round, a clerk or an earlier request of this batch may have got there first.
    if solicitud.intentar_el is None or solicitud.intentar_el > t.hoy:
        return False
    if solicitud.estado != Estado.ACEPTADA or solicitud.fecha_prevista is None or solicitud.fecha_prevista > t.hoy:
        solicitud.planificar(t)
        return False
    if t.en_curso(solicitud):
        # The day of a cut may have come, with nothing else changing.
        solicitud.revisar_avisos(t)
    if causa := solicitud.por_que_espera(t):
        solicitud.aplazar(t, causa)
        return False
    try:
        with t.intento(solicitud):
            solicitud.espera = solicitud.espera_detalle = ""
            solicitud.activar_sola(t)
    except (OSError, FalloDeLaMaquina) as error:
        saltadas[solicitud.pk] = causa_de_la_maquina(error)
        return False
    except ErrorDeNegocio as error:
        solicitud.aplazar(t, _causa(error), str(error))
        return False
    return True


def _causa(error: ErrorDeNegocio) -> Espera:
    if isinstance(error, FaltaLectura):
        return Espera(error.codigo)
    return Espera.DATO if isinstance(error, FaltaDato) else Espera.IMPEDIMENTO
