"""A1_04 and A1_44: the two ways in which a household loses its supply."""

from datetime import date

import pytest

from atr.demo.datos import nif
from tests.installation import OLD, THIRD
from tests.procesos.kinds import BAJA, CUT, RIPE, SWITCH, add_holiday, due, for_each, update_point

SUSPENDED = {"estado": "suspendido_impago"}


def test_a_baja_ends_the_contract_and_sends_the_reading(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    assert "lectura" in relevo.refuses(BAJA.id(), "activar")
    relevo.act(BAJA.id(), "activar", lectura=77)
    done, point = relevo.sent().one("A304"), relevo.point(1)
    assert (done.to, done["result"], done["reallecture"], done["transfereffectivedate"]) == (
        OLD.codigo,
        "09",
        "77",
        RIPE,
    )
    assert (point.estado, point.contrato, point.contratos.get().hasta) == ("baja", None, date(2026, 12, 16))


def test_a_baja_with_reason_09_always_waits_for_staff(relevo):
    assert relevo.state(BAJA.start(relevo, motivo="09")) == "recibida"


@for_each(BAJA, CUT)
def test_the_notice_runs_from_reception_and_a_late_acceptance_foresees_today(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    for n, (today, day) in enumerate([("2026-12-10", 15), (RIPE, 16)], 1):
        relevo.go_to("2026-12-03")
        kind.start(relevo, n)
        relevo.go_to(today)
        relevo.act(kind.id(n), "aceptar")
        assert relevo.request(kind.id(n)).fecha_prevista == date(2026, 12, day)


@pytest.mark.parametrize(
    ("received", "planned"),
    [("2026-12-03", "2026-12-15"), ("2026-12-10", "2026-12-21"), ("2026-12-16", "2026-12-28")],
    ids=["a Tuesday", "a Friday", "a holiday's eve"],
)
def test_a_cut_is_planned_after_6_working_days_and_never_on_a_barred_day(relevo, received, planned):
    relevo.go_to(received)
    assert due(relevo, CUT.start(relevo)) == (planned, "activacion")
    assert f"{date.fromisoformat(planned):%d/%m/%Y}" in relevo.sent().one("A244")["extrainfo"]


def test_a_cut_is_never_dated_on_a_barred_day_even_one_barred_after_its_acceptance(relevo):
    CUT.start(relevo)
    add_holiday(RIPE)
    assert "víspera" in relevo.refuses(CUT.id(), "comunicar", motivo="060", fecha="2026-12-18")
    relevo.go_to("2026-12-21")
    for day in (15, 16):
        assert "17/12/2026" in relevo.refuses(CUT.id(), "activar", fecha=f"2026-12-{day}")
    for day in (18, 19, 20):
        assert "víspera" in relevo.refuses(CUT.id(), "activar", fecha=f"2026-12-{day}")
    relevo.act(CUT.id(), "activar", fecha="2026-12-17")
    assert relevo.sent().one("A344")["interventiondate"] == "2026-12-17"


def test_a_cut_suspends_the_point_and_a_reopening_puts_it_back_in_service(relevo):
    CUT.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(CUT.id(), "activar")
    assert (relevo.point(1).estado, relevo.sent().one("A344").all("counter")) == ("suspendido_impago", [])
    relevo.receive(OLD.actuacion(2, 1, "A10002"))
    assert relevo.request(CUT.id(2)).fecha_prevista == date(2026, 12, 16)
    assert due(relevo, CUT.id(2)) == ("2026-12-18", "activacion")
    relevo.act(CUT.id(2), "activar", lectura=31)
    assert (relevo.point(1).estado, relevo.sent().one("A344")["reallecture"]) == ("en_servicio", "31")


def test_a_work_order_changes_nothing_in_the_point_and_does_not_give_way_to_a_switch(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.receive(OLD.actuacion(1, 1, "A10005"), SWITCH.message(), OLD.actuacion(2, 1, "A10012"))
    assert due(relevo, CUT.id()) == due(relevo, CUT.id(2)) == ("2026-12-10", "activacion")
    relevo.act(CUT.id(), "activar")
    assert (relevo.sent().one("A344")["result"], relevo.point(1).estado) == ("09", "suspendido_impago")


def test_a_reading_that_the_message_would_drop_is_refused(relevo):
    relevo.gas_points(1, contador_modelo="")
    relevo.receive(CUT.message(operacion="A10005"))
    assert "contador_modelo" in relevo.refuses(CUT.id(), "activar", lectura=5)


@pytest.mark.parametrize(("kind", "fields"), [(BAJA, {"motivo": "02"}), (CUT, {})], ids=["baja", "cut"])
@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"estado": "baja"}, "contrato en vigor"),
        ({"comercializador": THIRD.codigo}, "ya no es del comercializador"),
        ({"titular_documento": nif(2)}, "titular"),
        ({"esencial": "1"}, "es esencial"),
        ({"esencial": ""}, "No consta"),
    ],
)
def test_nobody_is_cut_off_if_the_point_changed_since_the_acceptance(relevo, kind, fields, columns, cause):
    kind.start(relevo, **fields)
    update_point(relevo, **columns)
    relevo.go_to(RIPE)
    assert cause in relevo.refuses(kind.id(), "activar", lectura=1)


def test_a_cut_left_over_from_the_last_tenant_does_not_reach_the_next(relevo):
    relevo.gas_points(1)
    relevo.receive(CUT.message(), BAJA.message())
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=1)
    relevo.receive(OLD.alta_de_gas(1, 1, documentnum=nif(2)))
    relevo.act(OLD.id("A1_38", 1), "activar", lectura=1)
    assert "titular" in relevo.refuses(CUT.id(), "activar")
