"""Try something and keep nothing.

`ensayar` is for work that writes as it goes, as an import does. It needs the write lock, which a page must not
take to look: a page runs its guards in a `vistazo`, all in memory.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet

from atr.nucleo import silencio
from atr.nucleo.cerrojos import turno_de_escritura
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tramite import tramitar

T = TypeVar("T")


def ensayar(trabajo: Callable[[Tramite], T], *, previstas: int = 1) -> T:
    """Run `trabajo` as `tramitar` does, the database's constraints included, and roll it back."""
    with turno_de_escritura(), transaction.atomic():
        resultado = tramitar(trabajo, previstas=previstas)
        transaction.set_rollback(True)
    return resultado


def para_mirar(*solicitudes: Proceso) -> Tramite:
    """A unit of work over requests already read. It locks nothing, and is only used inside `sin_dejar_rastro`."""
    return _SinBloquear(solicitudes)


@contextmanager
def sin_dejar_rastro(t: Tramite) -> Iterator[Tramite]:
    """It refuses any write, and afterwards undoes the `borrador` and any change of day."""
    marca, hoy = t.borrador.marca(), t.hoy
    try:
        with t.intento():
            yield t
    finally:
        t.borrador.deshacer(marca)
        t.hoy = hoy


def vistazo(*solicitudes: Proceso) -> AbstractContextManager[Tramite]:
    return sin_dejar_rastro(para_mirar(*solicitudes))


class _SinBloquear(Tramite):
    def __init__(self, solicitudes: Sequence[Proceso]) -> None:
        super().__init__()
        self._solicitudes = {solicitud.pk: solicitud for solicitud in solicitudes}
        self._por_conocer = {solicitud.cups for solicitud in solicitudes}
        # It only marks a movement, and none is kept.
        self._tablas[silencio.tras_restaurar] = lambda solicitud: False

    def _bloqueando(self, consulta: QuerySet[Any]) -> QuerySet[Any]:
        return consulta

    def solicitud(self, pk: int) -> Proceso:
        return self._solicitudes.get(pk) or Proceso.objects.get(pk=pk)

    def buscar(self, **iguales: Any) -> list[Proceso]:
        # With all its points known, one query serves every request.
        self.cargar_puntos([solicitud.cups for solicitud in self._solicitudes.values()])
        return super().buscar(**iguales)

    def en_curso(self, solicitud: Proceso, proceso: str = "") -> list[Proceso]:
        # Few guards ask, so the points' other requests are read only then, in one query.
        if self._por_conocer:
            self._por_cups.update({cups: [] for cups in self._por_conocer})
            for otra in Proceso.objects.filter(cups__in=self._por_conocer, abierta=True).order_by("pk"):
                self._seguir(self._solicitudes.get(otra.pk, otra))
            self._por_conocer = set()
        return super().en_curso(solicitud, proceso)
