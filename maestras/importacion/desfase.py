"""A table that was made before an activation must not undo it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from maestras.herramientas.valores import mismo_documento
from maestras.models import EstadoPunto, Movimiento, PuntoSuministro
from maestras.models.contratos import POTENCIAS
from maestras.registro.movimientos import legible

DIAS_PROTEGIDOS = 90
# What is billed, and what keeps a supply from being cut.
_CONDICIONES = ("peaje", "caudal_diario", "tarifa", *POTENCIAS, "esencial", "bono_social")
_SIN_ESTRENAR = (EstadoPunto.CONTRATABLE, EstadoPunto.NO_CONTRATABLE, EstadoPunto.SCR, EstadoPunto.GLP)


def movimientos_recientes(puntos: Sequence[PuntoSuministro], hoy: date) -> dict[int, list[Movimiento]]:
    """By the point's id, the latest first."""
    desde = timezone.make_aware(datetime.combine(hoy - timedelta(days=DIAS_PROTEGIDOS), time()))
    consulta = Movimiento.objects.filter(punto__in=[punto.pk for punto in puntos], momento__gte=desde)
    recientes = defaultdict(list)
    for movimiento in consulta.select_related("comercializador_anterior").order_by("-pk"):
        recientes[movimiento.punto_id].append(movimiento)
    return recientes


def lo_que_deshace(cambios: Mapping[str, list[Any]], movimientos: Sequence[Movimiento]) -> dict[str, str]:
    """The cause for each column that would put back what one of the movements replaced.

    `cambios` is {column: [before, after]}, as the log has it.
    """
    causas: dict[str, str] = {}
    for movimiento in movimientos:
        for columna in _repuestas(cambios, movimiento):
            valor = legible(cambios[columna][1])
            causas.setdefault(
                columna,
                f"«{valor}» es lo que había antes de activar {movimiento.solicitud} el {movimiento.fecha:%d/%m/%Y}: "
                "la tabla parece anterior.",
            )
    return causas


def _repuestas(cambios: Mapping[str, list[Any]], m: Movimiento) -> Iterator[str]:
    nuevo = {columna: despues for columna, (_, despues) in cambios.items()}
    saliente = m.comercializador_anterior
    if saliente and saliente.pk != m.comercializador_id and nuevo.get("comercializador") == str(saliente):
        yield "comercializador"
    if _es_el_sustituido(nuevo.get("titular_documento"), m.titular_anterior, m.titular_documento):
        yield "titular_documento"
    if _es_el_sustituido(nuevo.get("contador_numero"), m.contador_anterior, m.contador):
        yield "contador_numero"
    # Someone who has paid is never kept waiting.
    reconecta = cambios.get("estado") == [EstadoPunto.SUSPENDIDO_IMPAGO, EstadoPunto.EN_SERVICIO]
    # An alta that was recovered from format 1 does not say in which state it found the point.
    sin_alta = not m.estado_anterior and m.comercializador_anterior_id is None and nuevo.get("estado") in _SIN_ESTRENAR
    if sin_alta or (nuevo.get("estado") == m.estado_anterior != m.estado and not reconecta):
        yield "estado"
    if nuevo.get("con_impago") and m.cambios.get("con_impago") == [True, False] and "estado" not in nuevo:
        yield "con_impago"
    for columna in _CONDICIONES:
        if columna in nuevo and columna in m.cambios and nuevo[columna] == m.cambios[columna][0]:
            yield columna


def _es_el_sustituido(nuevo: str | None, antes: str, despues: str) -> bool:
    return bool(nuevo and antes and mismo_documento(nuevo, antes) and not mismo_documento(antes, despues))
