"""The estimate of a gas reading, from values alone. The arithmetic is exact, and is rounded once."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any, NamedTuple

# What a day of each month weighs, from January. Only their proportions matter, and none is zero.
Pesos = tuple[Decimal, ...]
UNIFORMES: Pesos = (Decimal(1),) * 12
# From the start of one day to the start of another.
Tramo = tuple[date, date]


class Marca(NamedTuple):
    fecha: date
    valor: Decimal


@dataclass(frozen=True, slots=True)
class Estimacion:
    valor: int
    anterior: Marca
    # Since `anterior`, before any raise to `minimo`.
    consumo: int
    # An interpolation has the next real reading.
    posterior: Marca | None = None
    # A projection has the real readings around the same dates a year earlier,
    hace_un_ano: Sequence[Marca] = ()
    # or else a year's m³, and the reading that they count from. It needs neither if there was never a supply.
    m3_al_ano: Fraction | None = None
    historial_desde: date | None = None
    # The reading already sent to which it was raised.
    minimo: Marca | None = None
    # Of the days since `anterior`, those that count for nothing.
    sin_suministro: Sequence[Tramo] = ()
    # Whether `anterior` is the customer's.
    del_cliente: bool = False

    @property
    def dias_sin_suministro(self) -> int:
        return sum((fin - inicio).days for inicio, fin in self.sin_suministro)


class SinBase(Exception):
    """No reading to start from."""


class SinConsumo(Exception):
    """Nothing says how much the point uses in a year."""


def estimar(
    fecha: date,
    reales: Sequence[Marca],
    *,
    m3_al_ano: Fraction | None = None,
    pesos: Pesos = UNIFORMES,
    enviadas: Sequence[Marca] = (),
    digitos: int | None = None,
    cortes: Sequence[Tramo] = (),
    del_cliente: Sequence[Marca] = (),
) -> Estimacion:
    """The readings are one meter's, oldest first. `m3_al_ano` serves until they span a year. `cortes` are in order."""
    previas = [marca for marca in reales if marca.fecha <= fecha]
    # Of two on one day, the second corrects the first.
    posterior = min(reversed(reales[len(previas) :]), key=lambda marca: marca.fecha, default=None)
    anterior, partida = _partida(fecha, previas, posterior, del_cliente, digitos)
    serie = _serie(previas or [anterior], digitos)
    base: dict[str, Any]
    if posterior and (total := avance(anterior.valor, posterior.valor, digitos)) is not None:
        # If the meter counted with no supply at all, the cuts explain nothing.
        cortes = cortes if con_suministro(anterior.fecha, posterior.fecha, pesos, cortes) else ()
        entero = con_suministro(anterior.fecha, posterior.fecha, pesos, cortes)
        consumo = Fraction(total) * con_suministro(anterior.fecha, fecha, pesos, cortes) / entero
        base = {"posterior": posterior}
    elif anterior.fecha < un_ano_antes(fecha):
        raise SinBase
    elif not (parte := con_suministro(anterior.fecha, fecha, pesos, cortes)):
        consumo, base = Fraction(0), {}
    elif (pasado := _el_ano_pasado(anterior.fecha, fecha, serie, pesos, cortes)) is not None:
        consumo, base = pasado, {"hace_un_ano": _que_cubren(un_ano_antes(anterior.fecha), un_ano_antes(fecha), previas)}
    else:
        anual, desde = consumo_propio(serie, pesos, None) or (m3_al_ano, None)
        if anual is None:
            raise SinConsumo
        consumo, base = anual * parte, {"m3_al_ano": anual, "historial_desde": desde}
    valor = calculado = redondear(partida + consumo)
    minimo = None
    # What was sent before the meter went back, or was found to be misread, binds nothing. Nor does a later day's.
    corte = serie[0].fecha if len(serie) < len(previas) else date.min
    for enviada in enviadas:
        if corte < enviada.fecha <= fecha and (tope := _situar(enviada, serie, digitos)) > valor:
            valor, minimo = tope, enviada
    vuelta = 10**digitos if digitos and anterior.valor < 10**digitos else None
    gastado = calculado - redondear(partida)
    parado = _entre(anterior.fecha, fecha, cortes)
    base |= {"minimo": minimo, "sin_suministro": parado, "del_cliente": anterior not in previas[-1:]}
    return Estimacion(valor % vuelta if vuelta else valor, anterior, gastado, **base)


def _partida(
    fecha: date, previas: Sequence[Marca], posterior: Marca | None, del_cliente: Sequence[Marca], digitos: int | None
) -> tuple[Marca, Fraction]:
    """The reading to count from, and its value on the scale of the last real one.

    A later one of the customer's takes that one's place, unless the real ones allow an interpolation.
    """
    real = previas[-1] if previas else None
    if not (real and posterior and avance(real.valor, posterior.valor, digitos) is not None):
        for suya in (marca for marca in reversed(del_cliente) if marca.fecha <= fecha):
            if real is None:
                return suya, Fraction(suya.valor)
            if suya.fecha > real.fecha and (contado := avance(real.valor, suya.valor, digitos)) is not None:
                return suya, Fraction(real.valor + contado)
    if real is None:
        raise SinBase
    return real, Fraction(real.valor)


def _el_ano_pasado(
    desde: date, hasta: date, serie: Sequence[Marca], pesos: Pesos, cortes: Sequence[Tramo]
) -> Fraction | None:
    """What the days with supply used a year earlier. None if no readings cover them, or they had no supply then."""
    if serie[0].fecha > un_ano_antes(desde) or serie[-1].fecha < un_ano_antes(hasta):
        return None
    bordes = [un_ano_antes(dia) for dia in (desde, *chain(*_entre(desde, hasta, cortes)), hasta)]
    dias, consumo = list(zip(bordes[::2], bordes[1::2], strict=True)), Fraction(0)
    for una, otra in pairwise(serie):
        for inicio, fin in _entre(una.fecha, otra.fecha, dias):
            contado = Fraction(otra.valor - una.valor)
            suyos = cortes if not contado or con_suministro(una.fecha, otra.fecha, pesos, cortes) else ()
            if _entre(inicio, fin, suyos):
                return None
            consumo += contado * anos(inicio, fin, pesos) / con_suministro(una.fecha, otra.fecha, pesos, suyos)
    return consumo


def _que_cubren(desde: date, hasta: date, reales: Sequence[Marca]) -> list[Marca]:
    primera = max(marca.fecha for marca in reales if marca.fecha <= desde)
    ultima = min(marca.fecha for marca in reales if marca.fecha >= hasta)
    return [marca for marca in reales if primera <= marca.fecha <= ultima]


def _entre(desde: date, hasta: date, tramos: Sequence[Tramo]) -> list[Tramo]:
    return [(max(desde, inicio), min(hasta, fin)) for inicio, fin in tramos if max(desde, inicio) < min(hasta, fin)]


def con_suministro(desde: date, hasta: date, pesos: Pesos, cortes: Sequence[Tramo]) -> Fraction:
    return anos(desde, hasta, pesos) - sum(anos(*corte, pesos) for corte in _entre(desde, hasta, cortes))


def consumo_propio(reales: Sequence[Marca], pesos: Pesos, digitos: int | None) -> tuple[Fraction, date] | None:
    """A year's m³ by the latest readings that span one, and the date of the first of them."""
    serie = _serie(reales, digitos)
    ultima, limite = serie[-1], un_ano_antes(serie[-1].fecha)
    if primera := next((marca for marca in reversed(serie) if marca.fecha <= limite), None):
        return Fraction(ultima.valor - primera.valor) / anos(primera.fecha, ultima.fecha, pesos), primera.fecha
    return None


def avance(antes: Decimal, despues: Decimal, digitos: int | None) -> Decimal | None:
    """What a meter counted, or None if it went back. Passing zero must take under half a turn of its dial."""
    if despues >= antes:
        return despues - antes
    if digitos and antes < (vuelta := 10**digitos) and (contado := despues + vuelta - antes) * 2 < vuelta:
        return contado
    return None


@lru_cache(maxsize=4096)
def anos(desde: date, hasta: date, pesos: Pesos) -> Fraction:
    """How many years' consumption falls from the start of one day to the start of another."""
    return _posicion(hasta, pesos) - _posicion(desde, pesos)


def repartir(consumo: int, desde: date, cambio: date, hasta: date) -> tuple[int, int]:
    """The outgoing and the incoming retailer's shares of what was used between two real readings, by days."""
    saliente = redondear(Fraction(consumo * (cambio - desde).days, (hasta - desde).days))
    return saliente, consumo - saliente


def redondear(valor: Fraction) -> int:
    """Half up."""
    return (2 * valor.numerator + valor.denominator) // (2 * valor.denominator)


def un_ano_antes(fecha: date) -> date:
    return fecha.replace(year=fecha.year - 1, day=28 if (fecha.month, fecha.day) == (2, 29) else fecha.day)


@lru_cache(maxsize=4096)
def _posicion(fecha: date, pesos: Pesos) -> Fraction:
    meses = [peso * monthrange(fecha.year, mes)[1] for mes, peso in enumerate(pesos, 1)]
    pasado = sum(meses[: fecha.month - 1]) + pesos[fecha.month - 1] * (fecha.day - 1)
    return fecha.year + Fraction(pasado) / Fraction(sum(meses))


def _serie(reales: Sequence[Marca], digitos: int | None) -> list[Marca]:
    """The readings since the meter last went back, on a scale with no roll-over that ends at the last one."""
    serie = [reales[-1]]
    for n in range(len(reales) - 1, 0, -1):
        if (contado := avance(reales[n - 1].valor, reales[n].valor, digitos)) is None:
            break
        serie.append(Marca(reales[n - 1].fecha, serie[-1].valor - contado))
    return serie[::-1]


def _situar(marca: Marca, serie: Sequence[Marca], digitos: int | None) -> int:
    """A value on the series' scale: on the turn of the dial that puts it closest to the nearest real reading."""
    valor = redondear(Fraction(marca.valor))
    if not digitos or max(valor, serie[-1].valor) >= (vuelta := 10**digitos):
        return valor
    vecina = min(serie, key=lambda real: abs(real.fecha - marca.fecha))
    return valor + vuelta * redondear((Fraction(vecina.valor) - valor) / vuelta)
