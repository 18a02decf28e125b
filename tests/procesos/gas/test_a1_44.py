"""A1_44: cuts, closures and reopenings."""

from datetime import date

import pytest

from tests.installation import OLD, THIRD
from tests.procesos.gas.cases import CREW_OUT, DONE, FRIDAY, TYPED, last_move, stored_readings
from tests.procesos.kinds import (
    BAJA,
    CUT,
    MODIFICATION,
    RIPE,
    SWITCH,
    add_holiday,
    due,
    reason,
    reopening,
    update_point,
)


@pytest.mark.parametrize("operation", ["A10002", "A10023"])
def test_a_reopening_after_payment_closes_the_pending_cut_and_is_due_in_48_hours(relevo, operation):
    relevo.gas_points(1, 2, 3, 4)
    relevo.receive(*map(CUT.message, (1, 2, 3)), CUT.message(4, operacion="A10005"))
    relevo.act_on_its_day(CUT.id(2), "iniciar_trabajos")
    relevo.exchange(SWITCH.message(3))
    out = relevo.exchange(*(reopening(10 + n, n, operation) for n in (1, 2, 3, 4)))
    closings = [(m["comreferencenum"][-1], reason(m), m["closingtype"]) for m in out if m.kind == "A444"]
    assert closings == [(n, "R88", "023") for n in "123"]
    assert [relevo.state(CUT.id(n)) for n in (1, 2, 3, 4)] == ["rechazada_en_campo"] * 3 + ["aceptada"]
    assert ["cuadrilla" in relevo.request(CUT.id(10 + n)).aviso for n in (1, 2)] == [False, True]
    assert due(relevo, CUT.id(12)) == ("2026-12-05", "activacion")


def test_a_reopening_that_waits_for_review_is_due_all_the_same_and_already_stops_the_cut(relevo):
    CUT.start(relevo)
    relevo.configure(revision_manual=["A1_44"])
    relevo.go_to(RIPE)
    relevo.receive(reopening(2))
    assert due(relevo, CUT.id(2)) == ("2026-12-18", "respuesta")
    for action in ("activar", "iniciar_trabajos"):
        assert "se ha pagado" in relevo.refuses(CUT.id(), action)
    assert "18/12/2026" in relevo.refuses(CUT.id(2), "aceptar", fecha="2026-12-19")
    relevo.act(CUT.id(2), "rechazar", motivo="R70", texto="No procede")
    relevo.act(CUT.id(), "activar")


def test_a_baja_for_a_debt_that_was_paid_is_flagged_and_refused_unless_the_payment_is_taken_back(relevo):
    relevo.gas_points(1, 2, 3, 4, estado="suspendido_impago")
    relevo.receive(*(BAJA.message(n, motivo="02") for n in (1, 2, 3)), BAJA.message(4))
    relevo.receive(*(reopening(n, n) for n in (1, 2, 3, 4)), reopening(13, 3, "A10023"))
    for n in (1, 13):
        relevo.act(CUT.id(n), "activar")
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(*map(CUT.annulment, (2, 3)))
    relevo.go_to(RIPE)
    assert ["se ha pagado" in relevo.request(BAJA.id(n)).aviso for n in (1, 2, 3, 4)] == [True, False, True, False]
    for n in (1, 3):
        assert "se ha pagado" in relevo.refuses(BAJA.id(n), "activar", lectura=1)
    for action, fields in CREW_OUT:
        assert "se ha pagado" in relevo.refuses(BAJA.id(), action, **fields)
    for n in (2, 4):
        relevo.act(BAJA.id(n), "activar", lectura=1)


def test_a_reopening_left_open_neither_stops_a_later_cut_nor_keeps_its_payment_out(relevo):
    relevo.gas_points(1, 2, estado="suspendido_impago")
    relevo.receive(reopening(11, 1), reopening(12, 2))
    relevo.gas_points(1, 2)
    relevo.receive(*map(CUT.message, (1, 2)), reopening(21, 1))
    assert (relevo.state(CUT.id(21)), relevo.state(CUT.id(1))) == ("activada", "rechazada_en_campo")
    relevo.go_to(RIPE)
    relevo.act(CUT.id(2), "activar")


def test_a_new_holder_is_not_cut_for_the_last_ones_debt(relevo):
    CUT.start(relevo)
    relevo.receive(MODIFICATION.message())
    relevo.act(MODIFICATION.id(), "activar", lectura=1)
    relevo.go_to(RIPE)
    assert "titular" in relevo.refuses(CUT.id(), "activar")


def test_a_point_can_be_closed_for_debt_and_for_safety_and_each_reopening_ends_only_its_own_cause(relevo):
    # The operation; then the point's state, and the `supplystatus` that its A3 gives.
    steps = """A10010 cortado 11, A10002 cortado 20, A10001 en_servicio 02, A10011 suspendido_impago 05,
    A10030 suspendido_impago 05, A10007 cortado 20, A10005 cortado 20, A10008 suspendido_impago 05,
    A10023 en_servicio 02, A10003 cortado 04, A10011 cortado 05, A10002 cortado 20, A20002 en_servicio 02"""
    relevo.gas_points(1)
    expected, day = [], 0
    for n, (operation, state, status) in enumerate(map(str.split, steps.split(",")), 1):
        relevo.receive(OLD.actuacion(n, 1, operation))
        if operation == "A10011":
            day += 1
            relevo.go_to(("2026-12-15", "2026-12-28")[day - 1])
        relevo.act(CUT.id(n), "activar")
        assert relevo.point(1).estado == state, n
        reopened = state == "en_servicio" and operation != "A20002"
        expected.append((status, "00" if state == "en_servicio" else "99", reopened))
    done = [message for message in relevo.sent() if message.kind == "A344"]
    assert [(m["supplystatus"], m["servicestatus"], m["activationtype"] == "001") for m in done] == expected
    moves = relevo.point(1).movimientos.order_by("pk").values_list("estado", flat=True)
    assert list(moves)[:3] == ["cortado", "en_servicio", "suspendido_impago"]


def test_every_reopening_for_safety_ends_a_closure(relevo):
    operations = ["A10001", "A10006", "A10008", "A10013", "A10015", "A10016", "A10017", "A10018", "A10030", "A20002"]
    numbers = range(1, len(operations) + 1)
    relevo.gas_points(*numbers, estado="cortado")
    relevo.receive(*map(reopening, numbers, numbers, operations))
    for n in numbers:
        assert relevo.request(CUT.id(n)).reconecta
        relevo.act(CUT.id(n), "activar")
        assert relevo.point(n).estado == "en_servicio"


def test_a_field_rejection_tells_the_supplys_state_only_to_the_points_retailer(relevo):
    relevo.gas_points(1, 2)
    relevo.exchange(*map(CUT.message, (1, 2)))
    relevo.act(CUT.id(1), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    update_point(relevo, 2, comercializador=THIRD.codigo)
    assert [(m["supplystatus"], m["servicestatus"]) for m in relevo.sent()] == [("02", "00"), (None, None)]


def test_only_a_reopening_after_payment_stops_a_cut(relevo):
    CUT.start(relevo)
    relevo.receive(reopening(2, 1, "A10001"), OLD.actuacion(3, 1, "A10005"))
    relevo.go_to(RIPE)
    relevo.act(CUT.id(), "activar")
    assert relevo.point(1).estado == "suspendido_impago"


def test_a_payment_that_is_taken_back_is_not_kept_alive_by_other_orders_or_an_earlier_payment(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.configure(aprobar_anulaciones=True)
    relevo.receive(reopening(11), BAJA.message(motivo="02"), OLD.actuacion(12, 1, "A10005"), reopening(1))
    relevo.receive(reopening(13))
    assert (relevo.state(CUT.id(13)), "se ha pagado" in relevo.request(BAJA.id()).aviso) == ("rechazada", True)
    relevo.receive(CUT.annulment())
    assert relevo.request(BAJA.id()).aviso == ""


def test_a_reopening_that_is_still_under_review_does_not_stop_a_cut_asked_for_after_it(relevo):
    relevo.gas_points(1)
    relevo.configure(revision_manual=["A1_44"])
    relevo.receive(reopening(2), CUT.message())
    for n in (1, 2):
        relevo.act(CUT.id(n), "aceptar")
    assert relevo.state(CUT.id()) == "aceptada"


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


def test_a_cut_suspends_the_point_from_its_day_with_that_days_reading(relevo):
    CUT.start(relevo)
    relevo.go_to(TYPED)
    relevo.act(CUT.id(), "activar", fecha=RIPE, lectura=40)
    point = relevo.point(1)
    assert (last_move(point), stored_readings(point)) == (DONE, [("C00000001", DONE, 40)])


def test_a_cut_made_before_a_closure_for_safety_and_typed_after_it_still_leaves_the_debt(relevo):
    CUT.start(relevo)
    relevo.go_to(TYPED)
    relevo.receive(OLD.actuacion(2, 1, "A10007"))
    relevo.act(CUT.id(2), "activar")
    relevo.act(CUT.id(), "activar", fecha=RIPE)
    assert (relevo.point(1).estado, relevo.point(1).suspendido) == ("cortado", True)


def test_a_field_rejection_needs_its_closing_type_unless_its_code_gives_it(relevo):
    CUT.start(relevo)
    assert "tipo de cierre" in relevo.refuses(CUT.id(), "rechazar_en_campo", motivo="R91")
    relevo.act(CUT.id(), "rechazar_en_campo", motivo="R91", tipo_cierre="032")
    assert relevo.sent().one("A444")["closingtype"] == "032"


def test_a_reopening_typed_late_does_not_end_a_closure_made_after_it(relevo):
    # The reopening, the closure, and the state in which the crews have left the point.
    cases = {1: ("A10002", "A10011", "suspendido_impago"), 2: ("A10001", "A10010", "cortado")}
    relevo.gas_points(*cases, 3)
    for n, (opens, closes, state) in cases.items():
        relevo.go_to("2026-12-03")
        update_point(relevo, n, estado=state)
        relevo.receive(reopening(10 + n, n, opens))
        update_point(relevo, n, estado="en_servicio")
        relevo.receive(OLD.actuacion(20 + n, n, closes))
        relevo.go_to(RIPE)
        relevo.act(CUT.id(20 + n), "activar")
        relevo.act(CUT.id(10 + n), "activar", fecha=FRIDAY)
        assert relevo.point(n).estado == state
    # A later closure for another cause leaves it its own effect.
    relevo.go_to("2026-12-03")
    relevo.gas_points(3, estado="suspendido_impago")
    relevo.receive(reopening(13, 3), OLD.actuacion(23, 3, "A10010"))
    relevo.go_to(RIPE)
    relevo.act(CUT.id(23), "activar")
    relevo.act(CUT.id(13), "activar", fecha=FRIDAY)
    assert (relevo.point(3).estado, relevo.point(3).suspendido) == ("cortado", False)
