"""Run a batch so that one bad item stops no other."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from django.db import DataError, Error, IntegrityError

from atr.nucleo.pausas import cediendo_el_paso

E = TypeVar("E")
R = TypeVar("R")


def es_de_la_base(error: Exception) -> bool:
    """The database has failed, and no row is to blame."""
    return isinstance(error, Error) and not isinstance(error, IntegrityError | DataError)


def mitades(lote: Sequence[E]) -> list[Sequence[E]]:
    """Empty if it cannot be split."""
    return [lote[:mitad], lote[mitad:]] if (mitad := len(lote) // 2) else []


def por_mitades(
    lote: Sequence[E],
    hacer: Callable[[Sequence[E]], R],
    al_fallar: Callable[[E, Exception], R],
    *,
    es_general: Callable[[Exception], bool] = es_de_la_base,
    partir: Callable[[Sequence[E]], list[Sequence[E]]] = mitades,
) -> list[R]:
    """The result of each part, in order. `hacer` is one transaction, and gives way to pages afterwards.

    A batch that fails is halved until the item to blame stands alone, and goes to `al_fallar`. An error that
    `es_general` would be the same for any item, and is raised.
    """
    try:
        with cediendo_el_paso():
            return [hacer(lote)]
    except Exception as error:
        if es_general(error):
            raise
        if not (partes := partir(lote)):
            return [al_fallar(lote[0], error)]
    return [
        resultado
        for parte in partes
        for resultado in por_mitades(parte, hacer, al_fallar, es_general=es_general, partir=partir)
    ]
