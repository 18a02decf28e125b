"""The same checks of a reading at every door, against the meter of its day."""

from datetime import date

import pytest

from atr.demo import datos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contador, Lectura, Movimiento
from tests.installation import NEW, OLD, TODAY
from tests.lecturas.test_import import load
from tests.procesos.electricidad.cases import (
    C1,
    LAST_READ,
    NEXT_DAY,
    activate,
    codes,
    end_contract,
    household,
    reading,
    readings,
    step,
)
from tests.procesos.electricidad.comun.test_medida import typed
from tests.procesos.kinds import CUT, GAS_ALTA, POWER_ALTA
from tests.web.desk import words
from tests.web.site import admin_url, page_of, submit

GAS_SWITCH = NEW.id("A1_02", 1)


def blamed(relevo, request_id, **fields):
    with pytest.raises(ErrorDeNegocio) as refusal:
        relevo.act(request_id, "activar", **fields)
    return refusal.value.campo


def refused_rows(row):
    return " ".join(load(";".join(["1", *map(str, row.values())]), header=";".join(["cups", *row]))[1])


@pytest.mark.parametrize(
    ("values", "field", "cause"),
    [
        (typed("lectura", 1050, 2060), "lectura_p3", "le falta P3"),
        ({"lectura_p1": 1050, "lectura_p3": 3070}, "lectura_p2", "le falta P2"),
        (typed("lectura", 1050, 2060, 3070) | {"lectura": 6000}, "lectura", "no es la suma"),
        (typed("lectura", 1050, 100_000, 3070), "lectura_p2", "no cabe en los 5 dígitos"),
    ],
)
def test_no_door_takes_a_reading_that_does_not_fit_its_meter_even_confirmed(relevo, user, client, values, field, cause):
    household(relevo, contador_digitos=5)
    relevo.receive(NEW.c1(1, 1))
    assert cause in relevo.refuses(C1, "activar", confirmar="S", **values)
    assert blamed(relevo, C1, **values) == field
    refusal = refused_rows({"fecha": TODAY, "confirmar": "S"} | values)
    assert f"Columna «{field}»" in refusal and cause in refusal
    client.force_login(user("Administración"))
    as_in_admin = {name: name.removeprefix("lectura").strip("_") or "valor" for name in (*values, field)}
    form = {"cups": datos.cups(1), "fecha": TODAY, "tipo": "real", "magnitud": "AE", "confirmada": "on"}
    page = client.post(admin_url(Lectura, "add"), form | {as_in_admin[name]: v for name, v in values.items()})
    assert cause in words(page) and list(page.context["adminform"].form.errors) == [as_in_admin[field]]
    assert Lectura.objects.count() == 1


def test_the_page_names_a_missing_period_and_judges_no_value_in_its_place(relevo, user, client):
    household(relevo)
    relevo.receive(NEW.c1(1, 1))
    client.force_login(user("Administración"))
    shown = words(submit(client, page_of(relevo, C1, "activar"), **typed("lectura", 1050, 2060)))
    assert "le falta P3" in shown and "lectura_p3" not in shown and "es menor" not in shown


def test_six_periods_are_demanded_only_since_the_tariff_has_had_them(relevo):
    six = {f"potencia_p{n}": 20_000 for n in range(1, 7)}
    household(relevo, read=False, tarifa="019", fecha_cambio_potencia="2026-11-20", **six)
    assert refused_rows({"fecha": LAST_READ} | typed("lectura", 1, 2, 3)) == ""
    assert "P4, P5, P6" in refused_rows({"fecha": TODAY} | typed("lectura", 1, 2, 3))


SIX_POWERS = {"tarifa": "019"} | {f"potencia_p{n}": 20_000 for n in range(1, 7)}


@pytest.mark.parametrize(
    ("terms", "damage", "cause"),
    [
        ({}, {"p2": None}, "le falta P2"),
        ({}, {"valor": 5}, "no es la suma"),
        (SIX_POWERS, {"p4": None, "p5": None, "p6": None}, "le falta P4, P5, P6"),
    ],
)
def test_a_stored_reading_that_is_incomplete_is_not_sent_and_the_history_says_so(relevo, terms, damage, cause):
    household(relevo, 1, 2, modo_lectura="1", **terms)
    values = (1050, 2060, 3070, 1, 1, 1)[: 6 if terms else 3]
    relevo.load_readings(*(reading(TODAY, *values, n=n) for n in (1, 2)))
    Lectura.objects.filter(fecha=TODAY).update(**damage)
    relevo.exchange(NEW.c1(1, 1))
    relevo.act(C1, "activar")
    ended = end_contract(2, motivo="04")
    assert [readings(message) for message in relevo.sent()] == [[]] * 3
    for request in (relevo.request(C1), ended):
        assert cause in request.eventos.get(accion="omitir_lectura").detalle


def test_typing_the_period_that_a_stored_reading_lacks_sends_it_whole(relevo):
    household(relevo)
    relevo.load_readings(reading(TODAY, 1050, 2060, 3070))
    Lectura.objects.filter(fecha=TODAY).update(p2=None)
    relevo.receive(NEW.c1(1, 1))
    assert activate(relevo, C1, lectura_p2=2060).all("UltimaLecturaFirme") == ["1050", "2060", "3070"]
    assert not relevo.request(C1).eventos.filter(accion="omitir_lectura")


def test_a_new_meters_first_reading_fits_its_digits(relevo):
    relevo.free_gas_points(1)
    relevo.power_points(2)
    relevo.gas_points(3)
    relevo.receive(GAS_ALTA.message(1), POWER_ALTA.message(2), CUT.message(3, operacion="A10004"))
    slip = {"lectura": 1234567, "contador_digitos": 5, "confirmar": "S"}
    assert "5 dígitos" in relevo.refuses(GAS_ALTA.id(1), "activar", **slip, **datos.contador(7))
    assert "5 dígitos" in relevo.refuses(POWER_ALTA.id(2), "activar", **slip, **datos.contador_electrico(8))
    assert "5 dígitos" in relevo.refuses(CUT.id(3), "activar", **slip, **datos.contador(9), lectura_retirado=1)


def test_a_correction_keeps_the_other_periods_and_may_be_below_what_it_corrects(relevo, user, client):
    household(relevo)
    relevo.load_readings(reading(TODAY, 1050, 2600, 3070))
    relevo.receive(NEW.c1(1, 1))
    done = activate(relevo, C1, lectura_p2=2060)
    assert readings(done) == ["AE 91 1050 60", "AE 92 2060 60", "AE 93 3070 60"]
    client.force_login(user("Administración"))
    form = {"cups": datos.cups(1), "fecha": TODAY, "tipo": "real", "magnitud": "AE", "p3": 3007}
    assert client.post(admin_url(Lectura, "add"), form).status_code == 302
    assert Lectura.objects.latest("pk").periodos == [1050, 2060, 3007]
    assert refused_rows({"fecha": TODAY, "lectura_p1": 1005}) == ""
    assert Lectura.objects.latest("pk").periodos == [1005, 2060, 3007]


def test_a_typed_gas_reading_may_be_below_the_one_that_it_corrects(relevo):
    relevo.gas_points(1)
    relevo.load_readings((1, LAST_READ, 1000), (1, TODAY, 1305))
    relevo.receive(NEW.cambio_simple(1, 1))
    relevo.act(GAS_SWITCH, "activar", lectura=1035)
    assert relevo.sent().one("A3S02")["reallecture"] == "1035"


@pytest.mark.parametrize(("typed_in", "sent"), [({"lectura": 1035}, "1035"), ({}, "1040")])
def test_a_late_gas_activation_reports_the_meter_and_the_reading_of_its_day(relevo, typed_in, sent):
    relevo.configure(activacion_manual=["A1_02"])
    relevo.gas_points(1)
    relevo.load_readings((1, LAST_READ, 1000))
    relevo.exchange(CUT.message(1, operacion="A10004"), NEW.cambio_simple(1, 1))
    relevo.go_to("2026-12-10")
    relevo.act(CUT.id(), "activar", lectura=0, lectura_retirado=1052, **datos.contador(5))
    relevo.sent()
    late = {"fecha": NEXT_DAY}
    assert "1.052 m³" in relevo.refuses(GAS_SWITCH, "activar", lectura=1060, **late)
    assert "Ese día estaba el C00000001" in relevo.refuses(GAS_SWITCH, "activar", **late, **datos.contador(5))
    relevo.act(GAS_SWITCH, "activar", **late, **typed_in)
    assert [(one["counternumber"], one["reallecture"]) for one in relevo.sent()] == [("C00000001", sent)] * 2
    billed = Movimiento.objects.latest("pk")
    assert (billed.contador_anterior, billed.contador, billed.lectura) == ("C00000001", "C00000001", int(sent))
    assert (relevo.point(1).contador.numero, Lectura.objects.latest("pk").contador.numero) == ("C00000005", "C00000001")


def test_a_late_electricity_activation_and_a_self_reading_go_by_the_meter_of_their_day(relevo):
    relevo.configure(activacion_manual=["C1"])
    household(relevo)
    relevo.exchange(NEW.c1(1, 1))
    relevo.go_to("2026-12-10")
    household(relevo, read=False, **datos.contador_electrico(5), contador_desde="2026-12-09")
    assert codes(relevo.exchange(OLD.w1(1, 1, 5, 5, 5, dia=TODAY))) == ["77"]
    assert "menor" in relevo.refuses(C1, "activar", fecha=NEXT_DAY, **typed("lectura", 5, 5, 5))
    relevo.act(C1, "activar", fecha=NEXT_DAY, **typed("lectura", 1050, 2060, 3070))
    for message in relevo.sent():
        assert (message.all("NumeroSerie"), message.all("TipoMovimiento")[1:]) == (["E00000001"], ["CX"])
        assert message.all("UltimaLecturaFirme") == ["1050", "2060", "3070"]
    assert relevo.point(1).contador.numero == "E00000005"
    of_the_old_one = {"contador_numero": "E00000001"} | typed("lectura", 1051, 2061, 3071)
    with pytest.raises(AssertionError, match="se retiró el 09/12/2026"):
        relevo.load_readings((1, "2026-12-10", "", of_the_old_one))


def test_a_self_reading_fits_the_dial_and_may_go_round_it(relevo):
    household(relevo, read=False, contador_digitos=5)
    relevo.load_readings(reading(LAST_READ, 99_990, 60_000, 3000), reading(LAST_READ, 50, 50, 50, magnitud="AS"))

    def given(magnitude, *values, first=1):
        return [
            {"Integrador": magnitude, "TipoCodigoPeriodoDH": f"9{period}", "LecturaPropuesta": f"{value}.00"}
            for period, value in enumerate(values, first)
        ]

    good = given("AE", 25, 60_010, 3010)
    cases = [
        ("76", {"LecturaAportada": given("AE", 99_999_999, 60_010, 3010)}),
        ("77", {"LecturaAportada": given("AE", 25, 10, 3010)}),
        ("77", {"LecturaAportada": good + given("AS", 49, 50, 50)}),
        ("75", {"LecturaAportada": good + given("AS", 51)}),
        ("75", {"LecturaAportada": good + given("AE", 5, first=0)}),
        ("75", {"LecturaAportada": good, "TipoDHEdM": "A"}),
        ("", {"LecturaAportada": good + given("AE", 63_045, first=0)}),
    ]
    out = relevo.exchange(*(OLD.w1(n, 1, **blocks) for n, (_, blocks) in enumerate(cases, 1)))
    out.sort(key=lambda message: message["CodigoDeSolicitud"])
    assert [message["CodigoMotivo"] or "" for message in out] == [code for code, _ in cases]


def test_an_estimate_counts_from_the_customers_accepted_reading(relevo):
    relevo.configure(kwh_por_m3="11.5")
    relevo.gas_points(1, 2, consumo_anual=7300)
    relevo.load_readings((1, LAST_READ, 1000), (2, LAST_READ, 1000), (2, "2026-11-24", 1100, {"tipo": "cliente"}))
    relevo.exchange(NEW.cambio_simple(1, 1, readingvalue=1200), NEW.cambio_simple(2, 2))
    relevo.go_to(NEXT_DAY)
    assert [one.all("reallecture") for one in relevo.sent() if one.kind == "A3S02"] in (
        [["1202"], ["1117"]],
        [["1202", "1117"]],
    )


SIX, THREE = [f"AE A{n} 4000 30" for n in range(1, 7)], ["AE 91 1050 30", "AE 92 2060 30", "AE 93 3070 30"]
TO_SIX = {"tarifa": "019", "potencias": (20_000,) * 6}


@pytest.mark.parametrize("closing", ["none", "typed", "stored"])
def test_step_06_has_only_the_periods_of_the_tariff_that_ends(relevo, closing):
    household(relevo, telegestion="03")
    relevo.exchange(NEW.c2(1, 1, **TO_SIX))
    if closing == "stored":
        relevo.load_readings(reading(TODAY, 1050, 2060, 3070))
    fields = typed("lectura_retirado", 1050, 2060, 3070) if closing == "typed" else {}
    relevo.act(NEW.id("C2", 1), "activar", modo_lectura="1", confirmar="S", **typed("lectura", *[4000] * 6), **fields)
    out = relevo.sent()
    assert readings(step(out, "06")) == ([] if closing == "none" else THREE)
    assert set(step(out, "06").all("TipoDHEdM")) == {"9"} and readings(step(out, "05"))[-6:] == SIX
    history = " ".join(relevo.request(NEW.id("C2", 1)).eventos.values_list("detalle", flat=True))
    assert ("no recibe lecturas" in history) == (closing == "none")


def test_an_alta_sets_a_meter_that_had_three_periods_to_its_tariffs_six(relevo):
    relevo.power_points(
        1, telegestion="03", modo_lectura="1", contador_discriminacion="9", **datos.contador_electrico(1)
    )
    relevo.receive(POWER_ALTA.message(**TO_SIX))
    done = activate(relevo, POWER_ALTA.id(), **typed("lectura", *[4000] * 6))
    assert readings(done) == SIX and set(done.all("TipoDHEdM")) == {"A"}


def test_a_gas_order_waits_for_what_its_days_reading_needs_unless_it_is_a_closure(relevo):
    relevo.gas_points(1, 2, contador_modelo="")
    relevo.load_readings((1, TODAY, 1000), (2, TODAY, 1000))
    relevo.receive(CUT.message(1, operacion="A10005"), CUT.message(2, operacion="A10007"))
    assert "contador_modelo" in relevo.refuses(CUT.id(1), "activar")
    relevo.act(CUT.id(2), "activar")
    assert relevo.point(2).cortado and relevo.request(CUT.id(2)).eventos.filter(detalle__contains="sin esa lectura")


def test_the_hour_of_todays_work_is_not_later_than_now(relevo):
    GAS_ALTA.start(relevo)
    fields = {"lectura": 0} | datos.contador(1)
    assert "futura" in relevo.refuses(GAS_ALTA.id(), "activar", hora="10:01", **fields)
    relevo.go_to(NEXT_DAY)
    relevo.act(GAS_ALTA.id(), "activar", fecha=TODAY, hora="18:30", **fields)
    assert relevo.sent().one("A338")["interventionhour"] == "18:30:00"
    assert Contador.objects.get().desde == date(2026, 12, 3)
