"""Related rows that are read when first needed, in one query for a whole batch of their owners."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, Generic, TypeVar

from django.db import models

from maestras.herramientas.en_bloque import entre

M = TypeVar("M", bound=models.Model)


def agrupar(filas: Sequence[models.Model]) -> None:
    """Make these rows of one table a batch."""
    for fila in filas:
        fila.__dict__["_lote"] = filas


def lote_de(fila: M) -> Sequence[M]:
    return fila.__dict__.get("_lote", [fila])


class Relacionadas(Generic[M]):
    """A list, in the order of creation. Like a cached property, it may be assigned.

    With `ultima_por`, it has only the row that is last by that column.
    """

    def __init__(self, relacion: str, filtro: models.Q | None = None, *, ultima_por: str = "") -> None:
        self._relacion, self._filtro, self._ultima_por = relacion, filtro or models.Q(), ultima_por

    def __set_name__(self, clase: type, nombre: str) -> None:
        self._nombre = nombre

    def __get__(self, fila: Any, clase: Any = None) -> list[M]:
        if fila is None:
            return self  # type: ignore[return-value]
        clave = getattr(clase, self._relacion).field
        faltan = [una for una in lote_de(fila) if self._nombre not in una.__dict__]
        ids = entre([pk for una in faltan if (pk := una.id)])
        todas = clave.model.objects.filter(self._filtro)
        if self._ultima_por:
            suyas = todas.filter(**{clave.name: models.OuterRef("pk")}).order_by(f"-{self._ultima_por}", "-pk")
            consulta = todas.filter(
                pk__in=clase.objects.filter(pk__in=ids).values_list(models.Subquery(suyas.values("pk")[:1]))
            )
        else:
            consulta = todas.filter(**{f"{clave.name}__in": ids})
        leidas = sorted(consulta, key=attrgetter("id"))
        por_dueno = defaultdict(list)
        agrupar(leidas)
        for leida in leidas:
            por_dueno[getattr(leida, clave.attname)].append(leida)
        for una in faltan:
            una.__dict__[self._nombre] = por_dueno[una.id]
        return fila.__dict__[self._nombre]
