"""A point's past is not loaded whole, and what is left out changes no result."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from maestras.herramientas.en_bloque import insertar
from maestras.herramientas.relacionadas import agrupar
from maestras.models import Contador, Contrato, Lectura, PuntoSuministro
from maestras.registro import vecinas
from maestras.registro.juez import LecturaInverosimil, comprobar_lectura
from maestras.registro.lecturas import FaltaLectura, Metodo, lectura_del_dia
from tests.installation import NEW
from tests.lecturas.test_import import load
from tests.procesos.electricidad.cases import C1, household
from tests.procesos.kinds import PLAIN_SWITCH

TODAY, METHOD = date(2026, 12, 3), Metodo(Decimal(10))


@pytest.fixture
def loaded(monkeypatch):
    """The readings and contracts that are made from rows of the database."""
    rows = []
    for model in (Lectura, Contrato):

        def from_db(*args, original=model.from_db, **kwargs):
            rows.append(row := original(*args, **kwargs))
            return row

        monkeypatch.setattr(model, "from_db", from_db)
    return rows


def daily(point, step=2, column="valor"):
    """800 readings, up to yesterday's of 900 steps."""
    insertar(
        Lectura(punto=point, contador=point.contador, fecha=TODAY - timedelta(n), **{column: (901 - n) * step})
        for n in range(800, 0, -1)
    )


def test_a_days_table_with_an_old_correction(relevo, loaded):
    relevo.gas_points(1, 2)
    daily(relevo.point(1))
    daily(relevo.point(2), step=5000)
    assert load("1;03/12/2026;1802", "1;03/12/2025;1073", "2;03/12/2026;4505000") == ((2, 1, 0), [])
    assert len(loaded) < 20


def test_a_switch_in_each_sector(relevo, loaded):
    relevo.gas_points(2)
    household(relevo)
    Lectura.objects.all().delete()
    daily(relevo.point(1), column="p1")
    daily(relevo.point(2))
    loaded.clear()
    relevo.exchange(NEW.c1(1, 1), PLAIN_SWITCH.message(2))
    relevo.go_to("2026-12-04")
    assert relevo.sent().one("A302")["reallecture"] == "1804" and relevo.state(C1) == "activada"
    assert len(loaded) < 25


def test_only_the_last_contract_to_end_is_read(relevo, loaded):
    relevo.gas_points(1)
    point = relevo.point(1)
    ends = [TODAY - timedelta(days) for days in (30, 10, 20)]
    insertar(Contrato(punto=point, comercializador_id=point.contrato.comercializador_id, hasta=end) for end in ends)
    loaded.clear()
    assert [contract.hasta for contract in point.contratos_terminados] == [ends[1]] and len(loaded) == 1


def past(random, point):
    """Three years of a meter of four digits, which may go round or back, and some readings that were sent."""
    day, value, pace = TODAY - timedelta(1100), random.randrange(10**4), random.choice([0, 1, 5, 20])
    while (day := day + timedelta(random.randint(1, 60))) < TODAY:
        back = random.random() < 0.03
        value += random.randint(0, 40 * pace) - 900 * back
        common = {"punto": point, "contador": random.choice([point.contador, None]), "fecha": day}
        if not back and random.random() < 0.15:
            yield Lectura(**common, valor=(value + random.randrange(600)) % 10**4, tipo="estimada", solicitud="X")
        else:
            yield Lectura(**common, valor=value % 10**4, confirmada=back)


def outcomes(point, day):
    try:
        estimate = lectura_del_dia(point, day, METHOD)
    except FaltaLectura as missing:
        return missing.codigo
    try:
        comprobar_lectura(point, point.contador, Lectura(fecha=day, valor=(estimate.valor + 1500) % 10**4), METHOD)
    except LecturaInverosimil as error:
        return estimate.valor, estimate.calculo, str(error)
    return estimate.valor, estimate.calculo


def test_estimates_and_checks_are_those_that_the_whole_past_gives(relevo):
    random = Random(21)
    relevo.gas_points(*range(1, 81))
    Contador.objects.update(digitos=4)
    insertar(reading for point in PuntoSuministro.objects.order_by("pk") for reading in past(random, point))
    for day in (TODAY, TODAY - timedelta(200)):
        sparse, whole = (list(PuntoSuministro.objects.order_by("pk")) for _ in range(2))
        agrupar(sparse)
        agrupar(whole)
        vecinas.leer((point, vecinas.pregunta(point.contador, date.min, date.max)) for point in whole)
        assert [outcomes(point, day) for point in sparse] == [outcomes(point, day) for point in whole]
