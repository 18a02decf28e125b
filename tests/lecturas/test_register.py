"""A point's reading of a day, its explanation, and what makes a reading implausible."""

from datetime import date
from decimal import Decimal

import pytest

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.relacionadas import agrupar
from maestras.models import Contador, Distribuidora, Lectura, PesoMensual, PuntoSuministro
from maestras.registro.juez import comprobar_lectura
from maestras.registro.lecturas import FaltaLectura, Metodo, explicar, lectura_del_dia

DAY, METHOD = date(2026, 12, 3), Metodo(Decimal("11.5"))


@pytest.fixture
def metered(relevo):
    relevo.gas_points(1, consumo_anual=7300)
    relevo.load_readings((1, "2026-11-13", 1000))
    return relevo


def of_the_day(relevo, method=METHOD):
    return lectura_del_dia(relevo.point(1), DAY, method)


def refusal(relevo, value, day=DAY, method=METHOD, number=1, **fields):
    point = relevo.point(number)
    try:
        comprobar_lectura(point, point.contador, Lectura(fecha=day, valor=value, **fields), method)
    except ErrorDeNegocio as error:
        return str(error)
    return None


def test_a_real_reading_beats_the_customers_which_beats_any_estimate(metered):
    metered.load_readings((1, DAY, 1070, {"tipo": "estimada"}))
    assert (of_the_day(metered).valor, of_the_day(metered).pk) == (1035, None)
    metered.load_readings((1, DAY, 1040, {"tipo": "cliente"}))
    assert (of_the_day(metered).valor, of_the_day(metered).tipo) == (1040, "cliente")
    metered.load_readings((1, DAY, 1041))
    assert (of_the_day(metered).valor, of_the_day(metered).tipo) == (1041, "real")


def test_an_estimate_explains_itself(metered):
    assert explicar(of_the_day(metered)) == (
        "La lectura del 03/12/2026, 1.035 m³, es estimada: a la lectura real anterior (1.000 m³ el 13/11/2026) se "
        "suman 35 m³ por los 20 días transcurridos, según un consumo de 7.300 kWh al año, a 11,5 kWh por m³."
    )
    Lectura.objects.create(punto=metered.point(1), fecha="2026-12-01", valor=1050, tipo="estimada", solicitud="X")
    assert explicar(of_the_day(metered)).endswith("ya se había comunicado (1.050 m³ el 01/12/2026).")
    metered.load_readings((1, "2025-11-13", 270))
    assert (
        "se suman 40 m³ por los 20 días transcurridos, que es lo que consumió en esas fechas del año anterior "
        "según sus lecturas reales (de 270 m³ el 13/11/2025 a 1.000 m³ el 13/11/2026)"
    ) in explicar(estimate := of_the_day(metered))
    assert [day for day, _ in estimate.calculo["hace_un_ano"]] == ["2025-11-13", "2026-11-13"]


def test_a_point_loaded_without_supply_has_used_nothing_and_needs_no_factor(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.load_readings((1, "2026-11-13", 1000))
    assert explicar(of_the_day(relevo, Metodo())) == (
        "La lectura del 03/12/2026, 1.000 m³, es estimada: a la lectura real anterior (1.000 m³ el 13/11/2026) no se "
        "suma nada, porque el punto no ha tenido suministro desde entonces."
    )


@pytest.mark.parametrize(
    ("states", "days"),
    [
        (("en_servicio", "cortado"), ["2026-11-28", "2026-12-03"]),
        (("cortado", "en_servicio"), ["2026-11-13", "2026-11-28"]),
    ],
)
def test_a_tables_change_of_state_counts_from_the_day_it_was_loaded(relevo, states, days):
    relevo.go_to("2026-11-28")
    for state in states:
        relevo.gas_points(1, estado=state, consumo_anual=3650)
    relevo.load_readings((1, "2026-11-13", 1000))
    estimate = of_the_day(relevo, Metodo(Decimal(10)))
    assert (estimate.valor, estimate.calculo["sin_suministro"]) == (1015 if states[1] == "cortado" else 1005, [days])


def test_the_stored_factor_and_weights_are_used(metered):
    metered.configure(kwh_por_m3=10)
    PesoMensual.objects.filter(mes=11).update(peso=2)
    estimate = of_the_day(metered, Metodo.cargar(Distribuidora.actual()))
    assert estimate.valor == 1000 + round(730 * 38 / 395)
    assert "época del año" in explicar(estimate)


@pytest.mark.parametrize(
    ("columns", "method", "day", "cause"),
    [
        ({"telemedida": True}, METHOD, DAY, "telemedida"),
        ({}, METHOD, date(2026, 11, 12), "sin_lectura"),
        ({}, METHOD, date(2027, 11, 14), "sin_lectura"),
        ({}, Metodo(), DAY, "sin_factor"),
        ({"consumo_anual": None}, METHOD, DAY, "sin_consumo"),
    ],
)
def test_a_missing_reading_names_its_cause(metered, columns, method, day, cause):
    PuntoSuministro.objects.update(**columns)
    with pytest.raises(FaltaLectura) as missing:
        lectura_del_dia(metered.point(1), day, method)
    assert missing.value.codigo == cause


def test_a_batch_of_points_takes_four_queries(metered, django_assert_num_queries):
    metered.gas_points(2, 3)
    metered.load_readings((2, "2026-11-13", 5), (3, "2026-11-13", 5))
    agrupar(points := list(PuntoSuministro.objects.all()))
    with django_assert_num_queries(4):
        for point in points:
            comprobar_lectura(point, point.contador, lectura_del_dia(point, DAY, METHOD), METHOD)


def test_a_reading_below_the_last_real_one_or_above_the_next_needs_confirming(metered):
    assert refusal(metered, 1000) is None
    assert "1.000 m³ el 13/11/2026" in refusal(metered, 999) and "confirmar=S" in refusal(metered, 999)
    assert refusal(metered, 999, confirmada=True) is None
    assert "mayor que la siguiente" in refusal(metered, 1001, date(2026, 11, 1))


def test_a_consumption_is_excessive_only_if_over_both_limits(metered):
    assert refusal(metered, 2000) is None
    assert "diez veces" in refusal(metered, 2001)
    # 200 m³ are expected.
    PuntoSuministro.objects.update(consumo_anual=41975)
    assert refusal(metered, 3000) is None
    assert refusal(metered, 3001)
    # With no factor it takes 10 kWh per m³, and expects 230.
    assert refusal(metered, 3300, method=Metodo()) is None
    assert "diez veces" in refusal(metered, 3301, method=Metodo())


def test_only_a_meter_whose_digits_are_known_rolls_over(metered):
    metered.load_readings((1, "2026-11-14", 99990, {"confirmar": "S"}))
    assert refusal(metered, 25)
    Contador.objects.update(digitos=5)
    assert refusal(metered, 25) is None
    assert "menor que la última real" in refusal(metered, 9999)
    assert "no cabe" in refusal(metered, 100025)
    assert of_the_day(metered).valor == 23 and "pasa por cero" in explicar(of_the_day(metered))


def test_electricity_is_checked_period_by_period_and_peaks_not_at_all(relevo):
    relevo.power_points(2)
    for magnitude in ("AE", "PM"):
        relevo.load_readings(
            (2, "2026-11-13", "", {"lectura_p1": 100, "lectura_p2": 200, "lectura_p3": 0, "magnitud": magnitude})
        )
    assert refusal(relevo, None, number=2, p1=100, p2=5000, p3=0) is None
    assert "P1 100, P2 200, P3 0 kWh" in refusal(relevo, None, number=2, p1=900, p2=199, p3=0)
    assert refusal(relevo, None, number=2, p1=3, p2=2, magnitud="PM") is None
