"""What a gas point really used in its last twelve months of readings."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from maestras.registro.estimacion import Marca, Pesos, Tramo, avance, con_suministro, un_ano_antes

# The share of the year's consumption, by the monthly weights, that must have been measured with supply.
MINIMO_MEDIDO = 0.9


class Serie(NamedTuple):
    """One meter's real readings, oldest first."""

    digitos: int | None
    marcas: Sequence[Marca]


class Ano(NamedTuple):
    hasta: date
    m3: float


class Medidor:
    """One for each run. Its points share few dates, so it weighs each stretch of days once."""

    def __init__(self, pesos: Pesos) -> None:
        self._con_suministro = partial(con_suministro, pesos=pesos)
        self._peso = cache(self._pesar)

    def _pesar(self, desde: date, hasta: date) -> float:
        return float(self._con_suministro(desde, hasta, cortes=()))

    def ultimo_ano(self, series: Sequence[Serie], cortes: Sequence[Tramo], dia: date) -> Ano | None:
        """None if its readings are over a year old on that day, span less than one, or leave too much unmeasured."""
        fechas = [marca.fecha for serie in series for marca in serie.marcas]
        if not fechas or (hasta := max(fechas)) < un_ano_antes(dia) or min(fechas) > (desde := un_ano_antes(hasta)):
            return None
        m3 = medido = 0.0
        for inicio, fin, contado in _tramos(series, desde):
            entero, dentro = (self._con_gas(uno, fin, cortes) for uno in (inicio, max(inicio, desde)))
            if not entero and contado:
                # If the meter counted with no supply at all, the cuts explain nothing.
                entero, dentro = self._peso(inicio, fin), self._peso(max(inicio, desde), fin)
            if entero:
                m3, medido = m3 + float(contado) * dentro / entero, medido + dentro
        parte = medido / self._peso(desde, hasta)
        return Ano(hasta, m3 / parte) if parte >= MINIMO_MEDIDO else None

    def _con_gas(self, desde: date, hasta: date, cortes: Sequence[Tramo]) -> float:
        return float(self._con_suministro(desde, hasta, cortes=cortes)) if cortes else self._peso(desde, hasta)


def _tramos(series: Iterable[Serie], desde: date) -> Iterable[tuple[date, date, Decimal]]:
    """What each meter counted between two readings. Nothing is known between two meters, or where one went back."""
    for digitos, marcas in series:
        for una, otra in pairwise(marcas):
            if otra.fecha > desde and (contado := avance(una.valor, otra.valor, digitos)) is not None:
                yield una.fecha, otra.fecha, contado
