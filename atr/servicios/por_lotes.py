"""Many steps in few transactions. Each stands alone: one that is refused undoes no other."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from django.db import transaction

from atr.models import Solicitud
from atr.nucleo.permisos import SISTEMA, Actor
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio

R = TypeVar("R", covariant=True)
# Small enough that a clerk never waits long for SQLite's one writer.
LOTE = 250


class Paso(NamedTuple, Generic[R]):
    # The request that it acts on, unless it starts one.
    pk: int | None
    cups: str
    dar: Callable[[Tramite], R]


def ejecutar(pasos: Sequence[Paso[R]], *, actor: Actor = SISTEMA) -> list[R | ErrorDeNegocio]:
    """For each, what it returned, or why it was refused.

    A point's second step goes in a later transaction than its first, and so finds it written.
    """
    vistos: Counter[object] = Counter()
    turnos: dict[int, list[int]] = defaultdict(list)
    for posicion, paso in enumerate(pasos):
        turnos[vistos[paso.cups]].append(posicion)
        vistos[paso.cups] += 1
    resultados: dict[int, R | ErrorDeNegocio] = {}
    for turno in turnos.values():
        for inicio in range(0, len(turno), LOTE):
            lote = turno[inicio : inicio + LOTE]
            resultados.update(zip(lote, _guardar([pasos[posicion] for posicion in lote], actor), strict=True))
    return [resultados[posicion] for posicion in range(len(pasos))]


def _guardar(pasos: Sequence[Paso[R]], actor: Actor) -> list[R | ErrorDeNegocio]:
    try:
        return tramitar(partial(_intentar_todos, pasos), actor)
    except ErrorDeNegocio as error:
        # It failed while the batch was being written: find the one to blame.
        if len(pasos) == 1:
            return [error]
        mitad = len(pasos) // 2
        return _guardar(pasos[:mitad], actor) + _guardar(pasos[mitad:], actor)


def _intentar_todos(pasos: Sequence[Paso[R]], t: Tramite) -> list[R | ErrorDeNegocio]:
    t.cargar_puntos(paso.cups for paso in pasos)
    t.cargar(Solicitud.objects.filter(pk__in=entre([paso.pk for paso in pasos if paso.pk])))
    return [_intentar(paso, t) for paso in pasos]


def _intentar(paso: Paso[R], t: Tramite) -> R | ErrorDeNegocio:
    afectadas = [solicitud := t.solicitud(paso.pk), solicitud.ejecutora(t)] if paso.pk else t.abiertas_en(paso.cups)
    try:
        with t.intento(*afectadas), transaction.atomic():
            return paso.dar(t)
    except ErrorDeNegocio as error:
        return error
