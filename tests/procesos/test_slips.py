"""What staff type wrong is refused with its cause, and no slip leaves a request that cannot be finished."""

from datetime import date

from atr.demo import datos
from maestras.models import Festivo
from tests.procesos.kinds import (
    BAJA,
    CUT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    SWITCHES,
    due,
    fixed,
    for_each,
    foreseen,
)


@for_each(SWITCH, MODIFICATION, GAS_ALTA, BAJA, CUT)
def test_the_wrong_year_is_refused_wherever_a_date_is_typed(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    request = kind.start(relevo)
    for day, cause in (("2027-12-15", "Revise el año"), ("2025-12-15", "pasado")):
        assert cause in relevo.refuses(request, "aceptar", fecha=day)
    relevo.act(request, "aceptar")
    for action, motive in (("comunicar", "060"), ("comunicar", "050"), ("abrir_incidencia", "031")):
        assert "03/03/2027" in relevo.refuses(request, action, motivo=motive, fecha="2027-03-04")
        assert "fecha" in relevo.refuses(request, action, motivo=motive, fecha="2026-12-02").lower()

    # One that is let in can be taken back.
    relevo.act(request, "comunicar", motivo="060", fecha="2027-03-03")
    relevo.act(request, "comunicar", motivo="060", fecha="2026-12-15")
    relevo.go_to("2026-12-15")
    relevo.act(request, "activar", **kind.activation)


def test_a_date_given_on_accepting_lies_between_the_one_asked_for_and_the_legal_limit(relevo):
    relevo.configure(revision_manual=["A1_02", "A1_41", "A1_05", "A1_04"])
    relevo.gas_points(1, 2, 3, 4, 5)
    asked = fixed("2026-12-10")
    relevo.receive(HOLDER_SWITCH.message(1, **asked), MODIFICATION.message(2, **asked), PLAIN_SWITCH.message(3))
    relevo.receive(
        PLAIN_SWITCH.message(4, **fixed("2026-12-30")), BAJA.message(5, **fixed("2026-12-22", "reqcanceldate"))
    )
    for request in (HOLDER_SWITCH.id(1), MODIFICATION.id(2)):
        assert "10/12/2026" in relevo.refuses(request, "aceptar", fecha="2026-12-09")
        assert "24/12/2026" in relevo.refuses(request, "aceptar", fecha="2026-12-25")
        relevo.act(request, "aceptar", fecha="2026-12-14")
        assert due(relevo, request) == ("2026-12-14", "activacion")
        assert "10/12/2026" in relevo.refuses(request, "comunicar", motivo="060", fecha="2026-12-09")
        relevo.act(request, "comunicar", motivo="060", fecha="2026-12-10")
    relevo.act(PLAIN_SWITCH.id(3), "aceptar", fecha="2026-12-03")
    assert "30/12/2026" in relevo.refuses(PLAIN_SWITCH.id(4), "aceptar", fecha="2026-12-31")
    relevo.act(PLAIN_SWITCH.id(4), "aceptar", fecha="2026-12-30")
    assert "22/12/2026" in relevo.refuses(BAJA.id(5), "aceptar", fecha="2026-12-21")
    told = [foreseen(message) for message in relevo.sent() if message.kind in ("A241", "A205", "A202")]
    assert told == [("2026-12-14", "04"), ("2026-12-14", "04"), ("2026-12-03", "04"), ("2026-12-30", None)]


def test_an_alta_that_waits_for_works_may_be_dated_further_ahead(relevo):
    relevo.free_gas_points(1, estado="scr", fecha_fin_infraestructura="2027-06-01")
    relevo.receive(GAS_ALTA.message())
    assert "01/06/2027" in relevo.refuses(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-05-31")
    relevo.act(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-08-30")
    assert "30/08/2027" in relevo.refuses(GAS_ALTA.id(), "comunicar", motivo="060", fecha="2027-08-31")


def test_a_change_promised_for_a_day_takes_that_day_however_late_it_is_typed(relevo):
    kinds = dict(enumerate((*SWITCHES, MODIFICATION, SWITCH), 1))
    relevo.gas_points(*kinds, 6, 7)
    relevo.receive(*(kind.message(n, **fixed("2026-12-11")) for n, kind in kinds.items()), SWITCH.message(6))
    relevo.receive(BAJA.message(7))
    relevo.act(SWITCH.id(5), "iniciar_trabajos")
    relevo.go_to(RIPE)
    requests = [*(kind.id(n) for n, kind in kinds.items()), SWITCH.id(6), BAJA.id(7)]
    for request in requests:
        relevo.act(request, "activar", lectura=1)
    assert [relevo.request(request).fecha_fin.day for request in requests] == [11, 11, 11, 11, 16, 16, 16]
    assert due(relevo, SWITCH.id()) == ("2026-12-14", "notificacion")
    assert (relevo.point(1).contrato.desde, relevo.point(1).lecturas.get().fecha) == (date(2026, 12, 11),) * 2


def test_an_implausible_reading_is_refused_with_the_last_real_one_until_it_is_confirmed(relevo):
    relevo.configure(kwh_por_m3=11)
    kinds = dict(enumerate((SWITCH, MODIFICATION, BAJA, CUT), 1))
    relevo.gas_points(*kinds)
    relevo.load_readings(*((n, "2026-11-14", 1000) for n in kinds))
    relevo.receive(*(kind.message(n) for n, kind in kinds.items()))
    relevo.go_to(RIPE)
    for n, kind in kinds.items():
        for slip in (999, 10_500):
            assert "1.000 m³ el 14/11/2026" in relevo.refuses(kind.id(n), "activar", lectura=slip)
        relevo.act(kind.id(n), "activar", lectura=999, confirmar="S")
        assert relevo.point(n).lecturas.values_list("valor", "confirmada").latest("pk") == (999, True)


def test_the_fields_of_a_meter_a_reading_or_an_inspection_must_fit_together(relevo):
    SWITCH.start(relevo)
    relevo.load_readings((1, "2026-11-14", 1000))
    new, inspected = datos.contador(2), {"lectura": 1010, "resultado_inspeccion": "01"}
    slips = [
        ({"tipo_lectura": "F"}, "Falta el campo «lectura»"),
        ({"lectura": -1}, "lectura"),
        ({"lectura": 1010, "tipo_lectura": "Z"}, "tipo_lectura"),
        ({"lectura": 1010, "lectura_retirado": 1005}, "contador_numero"),
        ({"lectura": 0} | new, "lectura_retirado"),
        ({"lectura_retirado": 1005} | new, "contador nuevo"),
        ({"lectura": 0, "lectura_retirado": 5} | new, "1.000 m³"),
        ({"lectura": 0, "lectura_retirado": 1005} | new | {"contador_tipo": ""}, "contador nuevo"),
        (inspected, "fecha_inspeccion"),
        (inspected | {"fecha_inspeccion": "2026-12-04"}, "futura"),
        (inspected | {"fecha_inspeccion": "2025-03-11"}, "12/03/2025"),
    ]
    for fields, cause in slips:
        assert cause in relevo.refuses(SWITCH.id(), "activar", **fields), fields
    # Neither the same number in another form, nor a reading that the register has, is a new one.
    relevo.load_readings((1, "2026-12-03", 1010))
    relevo.act(SWITCH.id(), "activar", contador_numero="c00000001", fecha_inspeccion="2026-12-03", **inspected)
    point = relevo.point(1)
    assert (point.contadores.get().desde, point.lecturas.count(), point.fecha_inspeccion.year) == (None, 2, 2026)


def test_that_days_stored_reading_serves_an_alta_a_work_order_and_the_meter_that_is_removed(relevo):
    relevo.free_gas_points(1, **datos.contador(1))
    relevo.gas_points(2, 3)
    relevo.load_readings((1, "2026-12-02", 5))
    relevo.receive(GAS_ALTA.message(1), CUT.message(2, operacion="A10005"), SWITCH.message(3))
    assert "03/12/2026" in relevo.refuses(GAS_ALTA.id(), "activar")
    relevo.load_readings(*((n, "2026-12-03", 9, {"tipo": "cliente"}) for n in (1, 2)))
    relevo.load_readings(*((n, "2026-12-03", 7) for n in (1, 3)))
    relevo.sent()
    relevo.act(GAS_ALTA.id(), "activar")
    relevo.act(CUT.id(2), "activar")
    relevo.act(SWITCH.id(3), "activar", lectura=0, **datos.contador(4))
    assert [message.all("reallecture") for message in relevo.sent()] == [["7"], ["9"], ["0", "7"], ["7", "0"]]
    assert relevo.point(1).contador.desde is None


def test_a_fact_that_a_message_or_the_register_could_not_take_is_refused(relevo):
    relevo.gas_points(1, contador_modelo="")
    relevo.gas_points(2, 3, fecha_inspeccion="2026-12-10")
    tomorrows = {"readingdate": "2026-12-17", "readingvalue": 5}
    relevo.receive(
        SWITCH.message(), CUT.message(2, operacion="A20001", **tomorrows), CUT.message(3, operacion="A10009")
    )
    relevo.go_to(RIPE)
    assert "retirado" in relevo.refuses(SWITCH.id(), "activar", lectura=0, lectura_retirado=5, **datos.contador(2))
    assert "futura" in relevo.refuses(CUT.id(2), "activar")
    # An inspection that is typed late does not replace a later one.
    relevo.act(CUT.id(3), "activar", fecha="2026-12-09", resultado_inspeccion="02")
    assert (relevo.point(3).fecha_inspeccion.day, relevo.point(3).resultado_inspeccion) == (10, "01")
    assert relevo.sent().one("A344")["resultinspection"] == "02"


def test_a_deadline_counts_the_holidays_of_a_year_that_no_round_has_loaded(relevo):
    relevo.configure(revision_manual=["A1_02"])
    relevo.gas_points(1)
    assert not Festivo.objects.filter(fecha__year__gt=2027).exists()
    # A Friday. 1 and 6 January 2031 are a Wednesday and a Monday.
    relevo.go_to("2030-12-27")
    relevo.receive(PLAIN_SWITCH.message())
    assert due(relevo, PLAIN_SWITCH.id()) == ("2031-01-08", "respuesta")


def test_a_customers_refusal_is_not_blamed_on_the_distributor(relevo):
    cases = [("R86", "", "064"), ("R87", "", "065"), ("R70", "028", "028"), ("R86", "062", "062")]
    numbers = range(1, len(cases) + 1)
    relevo.gas_points(*numbers)
    relevo.exchange(*map(SWITCH.message, numbers))
    for n, (code, given, _) in zip(numbers, cases, strict=True):
        relevo.act(SWITCH.id(n), "rechazar_en_campo", motivo=code, tipo_cierre=given)
    assert [m["closingtype"] for m in relevo.sent() if m.kind == "A442"] == [sent for _, _, sent in cases]
