"""The estimate as a pure function: worked examples, and properties over seeded random meters."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from maestras.registro.estimacion import UNIFORMES, Marca, SinBase, SinConsumo, anos, estimar, repartir

DAY = date(2026, 12, 4)
WINTER = tuple(map(Decimal, (3, 3, 2, 1, 1, 1, 1, 1, 1, 1, 2, 3)))


def marks(**values):
    """marks(d20261114=1000)"""
    return [Marca(date.fromisoformat(day[1:]), Decimal(value)) for day, value in values.items()]


def test_the_last_real_reading_plus_the_share_of_the_year():
    estimate = estimar(DAY, marks(d20261114=1000), m3_al_ano=7300 / Fraction("11.5"))
    assert (estimate.valor, estimate.consumo) == (1035, 35)


def test_winter_days_take_more_of_the_year():
    # 17 days of weight 2 and 3 of weight 3, in a year that weighs 606.
    assert estimar(DAY, marks(d20261114=1000), m3_al_ano=Fraction(606), pesos=WINTER).valor == 1043


def test_days_with_no_supply_weigh_nothing_unless_the_meter_counted_only_in_them():
    cut, around = date(2026, 11, 24), marks(d20261114=1000, d20261214=1300)
    projected = estimar(DAY, around[:1], m3_al_ano=Fraction(365), cortes=[(cut, date.max)])
    assert (projected.valor, projected.dias_sin_suministro) == (1010, 10)
    assert estimar(DAY, around, cortes=[(cut, DAY)]).valor == 1150
    assert estimar(DAY, around, cortes=[(date(2026, 1, 1), date.max)]).valor == 1200


def test_half_a_cubic_metre_rounds_up():
    assert estimar(DAY, marks(d20261203=10, d20261205=11)).valor == 11


def test_a_later_real_reading_gives_an_interpolation_however_old_the_earlier():
    assert estimar(date(2026, 12, 10), marks(d20261114=1000, d20261214=1300)).valor == 1260
    assert estimar(DAY, marks(d20241204=0, d20271204=3000)).valor == 2000


def test_the_meters_own_year_beats_the_declared_one_once_there_is_a_whole_year():
    declared = Fraction(365)
    assert estimar(DAY, marks(d20251114=270, d20261114=1000), m3_al_ano=declared).valor == 1040
    assert estimar(DAY, marks(d20251115=270, d20261114=1000), m3_al_ano=declared).valor == 1020
    assert estimar(DAY, marks(d20201114=0, d20251114=270, d20261114=1000)).valor == 1040


HEATED = marks(d20250501=0, d20250701=10, d20250901=30, d20251101=90, d20260301=750, d20260701=810)


def test_the_same_dates_a_year_earlier_give_the_expected_consumption():
    estimate = estimar(date(2026, 9, 1), HEATED, m3_al_ano=Fraction(800))
    assert (estimate.valor, estimate.hace_un_ano, estimate.m3_al_ano) == (830, HEATED[1:3], None)
    # And 30 of the 61 days that took 60 m³.
    assert estimar(date(2026, 10, 1), HEATED).valor == 860
    assert estimar(date(2026, 9, 1), HEATED[2:], m3_al_ano=Fraction(365)).valor == 872


def test_a_day_without_supply_takes_nothing_from_last_year():
    assert estimar(date(2026, 11, 1), HEATED, cortes=[(date(2026, 7, 1), date(2026, 9, 1))]).valor == 870


def test_dates_that_had_no_supply_last_year_say_nothing_of_this_one():
    estimate = estimar(date(2026, 9, 1), HEATED, cortes=[(date(2025, 8, 1), date(2025, 8, 5))])
    assert (estimate.valor, estimate.hace_un_ano, estimate.m3_al_ano) == (946, (), 800)
    # Unless the meter counted all the same: nobody knows when the cut of a point that was loaded so began.
    assert estimar(date(2026, 9, 1), HEATED, cortes=[(date.min, date(2026, 4, 1))]).valor == 830


def test_a_base_may_be_a_year_old_and_no_more():
    assert estimar(DAY, marks(d20251204=0), m3_al_ano=Fraction(500)).valor == 500
    for readings in ([], marks(d20251203=0), marks(d20261205=9)):
        with pytest.raises(SinBase):
            estimar(DAY, readings, m3_al_ano=Fraction(500))
    with pytest.raises(SinConsumo):
        estimar(DAY, marks(d20261114=1000))


def test_a_meter_that_went_back_starts_a_new_history():
    misread = marks(d20251001=100, d20261101=10400)
    estimate = estimar(DAY, misread + marks(d20261114=1040), m3_al_ano=Fraction(365), enviadas=misread[1:])
    assert (estimate.valor, estimate.minimo, estimate.historial_desde) == (1060, None, None)


def test_it_is_raised_to_a_reading_already_sent():
    sent = marks(d20261110=1090)
    estimate = estimar(DAY, marks(d20261114=1000), m3_al_ano=Fraction(365), enviadas=sent)
    assert (estimate.valor, estimate.consumo, estimate.minimo) == (1090, 20, sent[0])


def meters(count=300):
    """(random, real readings, weights, a year's m³, a day on or after the first reading)."""
    random = Random(13)
    for _ in range(count):
        day, value, readings = date(2023, 1, 1) + timedelta(random.randrange(900)), random.randrange(10**5), []
        for _ in range(random.randint(1, 14)):
            readings.append(Marca(day, Decimal(value)))
            day, value = day + timedelta(random.randint(20, 120)), value + random.randrange(400)
        weights = random.choice([UNIFORMES, tuple(Decimal(random.randint(1, 40)) / 10 for _ in range(12))])
        span = (readings[-1].fecha - readings[0].fecha).days + 300
        yield (
            random,
            readings,
            weights,
            Fraction(random.randrange(3000)),
            readings[0].fecha + timedelta(random.randrange(span)),
        )


def test_it_lies_between_the_real_readings_around_it_and_never_falls_with_time():
    for random, readings, weights, year, day in meters():
        days = (day, day + timedelta(random.randint(1, 60)))
        value, later = (estimar(when, readings, m3_al_ano=year, pesos=weights).valor for when in days)
        assert value <= later
        assert all(value >= real.valor for real in readings if real.fecha <= day)
        assert all(value <= real.valor for real in readings if real.fecha >= day)


def test_it_is_never_below_a_sent_reading_and_changes_only_for_that():
    for random, readings, weights, year, day in meters():
        free = estimar(day, readings, m3_al_ano=year, pesos=weights).valor
        sent = Marca(day - timedelta(random.randrange(90)), Decimal(free + random.randint(-50, 50)))
        assert estimar(day, readings, m3_al_ano=year, pesos=weights, enviadas=[sent]).valor == max(free, sent.valor)


def test_rolling_over_changes_nothing_but_the_turns_of_the_dial():
    for random, readings, weights, year, day in meters():
        free = estimar(day, readings, m3_al_ano=year, pesos=weights).valor
        sent = [Marca(day, Decimal(free + random.randint(-50, 50)))]
        dial, sent_dial = ([Marca(mark.fecha, mark.valor % 10**4) for mark in some] for some in (readings, sent))
        rolled = estimar(day, dial, m3_al_ano=year, pesos=weights, enviadas=sent_dial, digitos=4)
        assert rolled.valor == max(free, sent[0].valor) % 10**4


def test_a_years_days_add_up_to_the_year_whatever_the_scale_of_the_weights():
    for _, readings, weights, _, day in meters(100):
        assert anos(date(day.year, 1, 1), date(day.year + 1, 1, 1), weights) == 1
        first = readings[0].fecha
        assert anos(first, day, weights) == anos(first, day, tuple(weight * 7 for weight in weights))


def test_a_split_goes_by_days_and_loses_nothing():
    assert repartir(1000, date(2026, 11, 1), date(2026, 11, 11), date(2026, 12, 1)) == (333, 667)
    assert repartir(1, date(2026, 11, 1), date(2026, 11, 2), date(2026, 11, 3)) == (1, 0)
