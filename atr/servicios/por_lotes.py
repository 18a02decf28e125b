"""Many actions of staff in few transactions. Each stands alone: one that is refused undoes no other."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from django.db import transaction

from atr.models import Solicitud
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite, tramitar
from atr.servicios import operaciones
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio

# Small enough that a clerk never waits long for SQLite's one writer.
LOTE = 250


class Orden(NamedTuple):
    pk: int
    cups: str
    accion: str
    valores: Mapping[str, Any]
    version: int | None = None


def ejecutar(ordenes: Sequence[Orden], *, actor: Actor) -> list[Proceso | ErrorDeNegocio]:
    """For each, the request as it was left, or why it was refused.

    A point's second action goes in a later transaction than its first, and so finds it written.
    """
    vistas: Counter[object] = Counter()
    turnos: dict[int, list[int]] = defaultdict(list)
    for posicion, orden in enumerate(ordenes):
        turnos[vistas[orden.cups]].append(posicion)
        vistas[orden.cups] += 1
    resultados: dict[int, Proceso | ErrorDeNegocio] = {}
    for turno in turnos.values():
        for inicio in range(0, len(turno), LOTE):
            lote = turno[inicio : inicio + LOTE]
            resultados.update(zip(lote, _guardar([ordenes[posicion] for posicion in lote], actor), strict=True))
    return [resultados[posicion] for posicion in range(len(ordenes))]


def _guardar(ordenes: Sequence[Orden], actor: Actor) -> list[Proceso | ErrorDeNegocio]:
    try:
        return tramitar(partial(_intentar_todas, ordenes), actor)
    except ErrorDeNegocio as error:
        # It failed while the batch was being written: find the one to blame.
        if len(ordenes) == 1:
            return [error]
        mitad = len(ordenes) // 2
        return _guardar(ordenes[:mitad], actor) + _guardar(ordenes[mitad:], actor)


def _intentar_todas(ordenes: Sequence[Orden], t: Tramite) -> list[Proceso | ErrorDeNegocio]:
    t.cargar(Solicitud.objects.filter(pk__in=entre([orden.pk for orden in ordenes])))
    return [_intentar(orden, t) for orden in ordenes]


def _intentar(orden: Orden, t: Tramite) -> Proceso | ErrorDeNegocio:
    solicitud = t.solicitud(orden.pk)
    try:
        with t.intento(solicitud, solicitud.ejecutora(t)), transaction.atomic():
            return operaciones.ejecutar_en(t, solicitud, orden.accion, orden.valores, orden.version)
    except ErrorDeNegocio as error:
        return error
