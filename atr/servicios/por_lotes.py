"""Many steps in few transactions. Each stands alone: one that is refused undoes no other."""

import gc
import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from atr.models import Solicitud
from atr.nucleo.mitades import es_de_la_base, por_mitades
from atr.nucleo.permisos import SISTEMA, Actor
from atr.nucleo.tramite import Tramite, tramitar
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.registro.contadores import Parque

R = TypeVar("R", covariant=True)
# Small enough that a clerk never waits long for SQLite's one writer.
LOTE = 250
bitacora = logging.getLogger(__name__)


class Paso(NamedTuple, Generic[R]):
    # The request that it acts on, unless it starts one.
    pk: int | None
    cups: str
    dar: Callable[[Tramite], R]
    # The numbers of the meters that it may fit, so that one query looks for those of the whole batch.
    contadores: Sequence[str] = ()


def ejecutar(pasos: Sequence[Paso[R]], *, actor: Actor = SISTEMA) -> list[R | ErrorDeNegocio]:
    """For each, what it returned, or why it was refused.

    A point's second step goes in a later transaction than its first, and so finds it written.
    """
    pasos = list(_en_su_punto(pasos))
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


def liberar() -> None:
    """Between batches. A batch's rows point to each other, and are freed sooner from the processor's cache."""
    gc.collect(0)


def _en_su_punto(pasos: Sequence[Paso[R]]) -> Iterator[Paso[R]]:
    """An annulment acts on its target's point, though it may name another, or none."""
    for inicio in range(0, len(pasos), LOTE):
        lote = pasos[inicio : inicio + LOTE]
        suyas = Solicitud.objects.filter(pk__in=entre([paso.pk for paso in lote if paso.pk]))
        puntos = {pk: cups for pk, cups in suyas.values_list("pk", "vinculada__cups") if cups is not None}
        yield from (paso._replace(cups=puntos[paso.pk]) if paso.pk in puntos else paso for paso in lote)


def _guardar(pasos: Sequence[Paso[R]], actor: Actor) -> list[R | ErrorDeNegocio]:
    def hacer(parte: Sequence[Paso[R]]) -> list[R | ErrorDeNegocio]:
        return tramitar(partial(_intentar_todos, parte), actor)

    partes: list[list[R | ErrorDeNegocio]] = por_mitades(
        pasos,
        hacer,
        lambda paso, error: [_como_rechazo(error)],
        es_general=lambda error: es_de_la_base(error) or isinstance(error, OSError | MemoryError),
    )
    return [resultado for parte in partes for resultado in parte]


def _como_rechazo(error: Exception) -> ErrorDeNegocio:
    if isinstance(error, ErrorDeNegocio):
        return error
    bitacora.error("Un paso de un lote ha fallado", exc_info=error)
    return ErrorDeNegocio(f"Relevo no ha podido tramitarla por un error interno ({type(error).__name__}).")


def _intentar_todos(pasos: Sequence[Paso[R]], t: Tramite) -> list[R | ErrorDeNegocio]:
    t.cargar_puntos(paso.cups for paso in pasos)
    t.cargar(Solicitud.objects.filter(pk__in=entre([paso.pk for paso in pasos if paso.pk])))
    t.tabla(Parque).buscar(numero for paso in pasos for numero in paso.contadores)
    return [_intentar(paso, t) for paso in pasos]


def _intentar(paso: Paso[R], t: Tramite) -> R | ErrorDeNegocio:
    afectadas = [solicitud := t.solicitud(paso.pk), solicitud.ejecutora(t)] if paso.pk else t.abiertas_en(paso.cups)
    try:
        with t.intento(*afectadas, escribe=True):
            return paso.dar(t)
    except ErrorDeNegocio as error:
        return error
