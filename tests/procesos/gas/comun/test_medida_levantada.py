"""A10003: «Puesta en seguridad IRI (levantamiento de contador por obras)»."""

from datetime import date

import pytest

from atr.demo import datos
from tests.installation import OLD, TODAY
from tests.procesos.gas.comun.test_inspecciones import order
from tests.procesos.kinds import RIPE

METER = datos.contador(1)["contador_numero"]


def lift(relevo, **fields):
    relevo.gas_points(1)
    relevo.act(order(relevo, 7, "A10003"), "activar", **fields)
    return relevo.sent().one("A344")


def test_the_meter_is_reported_with_its_last_reading_and_retired(relevo):
    sent, point = lift(relevo, lectura=120), relevo.point(1)
    assert (sent["counternumber"], sent["removallecture"]) == (METER, "120")
    assert (point.contador, point.contadores.get().hasta) == (None, date.fromisoformat(TODAY))
    assert point.lecturas.get().contador.numero == METER
    assert point.movimientos.last().contador_anterior == METER


@pytest.mark.parametrize(("fitted", "reading"), [(1, 120), (2, 0)])
def test_the_reopening_fits_the_same_meter_or_another(relevo, fitted, reading):
    lift(relevo, lectura=120)
    relevo.go_to(RIPE)
    reopening = order(relevo, 8, "A10001")
    assert "indique el que se instala" in relevo.refuses(reopening, "activar", lectura=reading)
    relevo.act(reopening, "activar", lectura=reading, **datos.contador(fitted))
    meter = relevo.point(1).contador
    assert (meter.numero, str(meter.desde)) == (datos.contador(fitted)["contador_numero"], str(RIPE))


@pytest.mark.parametrize(("on_lifting", "on_the_baja"), [({"lectura": 120}, {}), ({}, {"lectura": 120})])
def test_a_later_baja_goes_with_the_last_reading_of_that_meter(relevo, on_lifting, on_the_baja):
    lift(relevo, **on_lifting)
    relevo.receive(OLD.baja(8, 1))
    relevo.act_on_its_day(OLD.id("A1_04", 8), "activar", **on_the_baja)
    sent = relevo.sent().one("A304")
    assert (sent["counternumber"], sent["reallecture"], relevo.point(1).contador) == (METER, "120", None)
