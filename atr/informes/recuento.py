"""Counting by conditions, so that a figure and the list that it opens cannot disagree."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import add, itemgetter
from typing import Any

from django.db.models import Count, Q, QuerySet

from atr.informes.definicion import Detras

TODAS = Q()


@dataclass(frozen=True, slots=True)
class Cifras:
    # Each row's label, and a count for each column. No row is all zeros.
    filas: dict[Any, list[int]]
    detras: Detras

    def por_rotulo(self) -> list[tuple[Any, ...]]:
        return [(rotulo, *cuentas) for rotulo, cuentas in sorted(self.filas.items())]

    def de_mas_a_menos(self, columna: int = -1) -> list[tuple[Any, ...]]:
        return sorted(self.por_rotulo(), key=lambda fila: -fila[columna])

    def total(self) -> tuple[Any, ...] | None:
        """None where it would repeat the only row."""
        return ("Total", *map(sum, zip(*self.filas.values(), strict=True))) if len(self.filas) > 1 else None


class Recuento:
    """One query counts the rows that meet each column's condition, by `campos`. Several tables may then share it."""

    def __init__(self, consulta: QuerySet[Any], campos: Sequence[str], columnas: Mapping[Any, Q]) -> None:
        self._consulta, self._campos, self._columnas = consulta, campos, columnas
        cuentas = {f"n{n}": Count(campos[0], filter=cuales or None) for n, cuales in enumerate(columnas.values())}
        # The fields' values, and then the counts. The first field is never null.
        self.grupos: list[tuple[Any, ...]] = list(consulta.values_list(*campos).annotate(**cuentas).order_by())

    def por(
        self,
        campos: Sequence[str],
        rotular: Callable[..., Any],
        columnas: Mapping[str, Any] | None = None,
        derivadas: Mapping[str, Q] | None = None,
    ) -> Cifras:
        """`rotular` takes those fields' values. The groups that get one label are one row, and None is no row.

        `columnas` takes only some, as title → key. `derivadas` says what is behind those that the caller will add.
        """
        columnas = columnas or {clave: clave for clave in self._columnas}
        puestos = [self._campos.index(campo) for campo in campos]
        cuentas = [len(self._campos) + list(self._columnas).index(clave) for clave in columnas.values()]
        iguales, clave_de = defaultdict(list), itemgetter(*puestos)
        for grupo in self.grupos:
            iguales[clave_de(grupo)].append(grupo)
        filas: dict[Any, list[int]] = {}
        claves = defaultdict(list)
        for grupos in iguales.values():
            clave = tuple(grupos[0][puesto] for puesto in puestos)
            sumas = [sum(map(itemgetter(puesto), grupos)) for puesto in cuentas]
            if any(sumas) and (rotulo := rotular(*clave)) is not None:
                filas[rotulo] = list(map(add, filas[rotulo], sumas)) if rotulo in filas else sumas
                claves[str(rotulo)].append(clave)
        de_cada_fila = {rotulo: _con_valores(campos, suyas) for rotulo, suyas in claves.items()}
        de_cada_columna = {titulo: self._columnas[clave] for titulo, clave in columnas.items()}
        contadas = {str(rotulo): dict(zip(columnas, sumas, strict=True)) for rotulo, sumas in filas.items()}
        detras = Detras(self._consulta, de_cada_fila, de_cada_columna | dict(derivadas or {}), cuentas=contadas)
        return Cifras(filas, detras)


def _con_valores(campos: Sequence[str], claves: Iterable[tuple[Any, ...]]) -> Q:
    ultimos: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for *primeros, ultimo in claves:
        ultimos[tuple(primeros)].append(ultimo)
    partes = (
        Q(**dict(zip(campos, primeros, strict=False))) & _entre(campos[-1], suyos)
        for primeros, suyos in ultimos.items()
    )
    return Q(*partes, _connector=Q.OR)


def _entre(campo: str, valores: Collection[Any]) -> Q:
    cuales = Q(**{f"{campo}__in": valores})
    return cuales | Q(**{campo: None}) if None in valores else cuales


def porcentaje(parte: int, total: int) -> float | None:
    """Rounded down: with one deadline missed it must never read 100."""
    return 1000 * parte // total / 10 if total else None
