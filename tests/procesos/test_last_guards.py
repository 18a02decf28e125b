"""What is checked again before a gas supply is taken away, and what those guards must let through."""

import pytest

from atr.demo import datos
from tests.installation import OLD, THIRD
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    HOLDER_SWITCH,
    RIPE,
    SWITCH,
    fixed,
    foreseen,
    refusal,
    reopening,
    transfer,
    update_point,
)


@pytest.mark.parametrize(("kind", "fields"), [(CUT, {}), (BAJA, {"motivo": "02"})], ids=["cut", "baja"])
def test_nobody_goes_to_cut_a_point_that_has_become_essential_changed_holder_or_lost_its_contract(relevo, kind, fields):
    changes = {"R90": {"esencial": "1"}, "titular": {"titular_documento": datos.nif(9)}, "en vigor": {"estado": "baja"}}
    relevo.gas_points(1, 2, 3)
    relevo.receive(*(kind.message(n, **fields) for n in (1, 2, 3)))
    relevo.go_to(RIPE)
    for n, (rule, columns) in enumerate(changes.items(), 1):
        update_point(relevo, n, **columns)
        assert rule in relevo.refuses(kind.id(n), "iniciar_trabajos")
        assert rule in relevo.refuses(kind.id(n), "activar", lectura=1)


def test_an_essential_supply_is_still_closed_for_safety_on_any_day_or_ended_by_its_holder(relevo):
    relevo.gas_points(1, 2, esencial="1")
    relevo.receive(OLD.actuacion(1, 1, "A10007"), BAJA.message(2))
    relevo.go_to("2026-12-24")
    relevo.act(CUT.id(), "activar")
    relevo.act(BAJA.id(2), "activar", lectura=1)
    assert [relevo.point(n).estado for n in (1, 2)] == ["cortado", "baja"]


def test_a_point_that_has_changed_hands_is_neither_passed_to_the_cur_nor_offered_again(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(*map(END_OF_CONTRACT.message, (1, 2)))
    relevo.receive(refusal(2, "R11"))
    relevo.go_to(RIPE)
    for n, action, fields in ((1, "activar", {"lectura": 1}), (2, "ofrecer_de_nuevo", {})):
        update_point(relevo, n, comercializador=THIRD.codigo)
        assert "ya no es del comercializador" in relevo.refuses(transfer(n).identificador, action, **fields)


def test_a_refused_transfer_shows_only_the_last_refusal_and_is_offered_again_for_the_day_that_it_had(relevo):
    relevo.gas_points(1, esencial="1")
    relevo.receive(END_OF_CONTRACT.message())
    offer = transfer().identificador
    relevo.receive(refusal(1, "R97"), refusal(1, "R11"))
    assert (transfer().motivo, len(transfer().avisos), "Corrija" in transfer().aviso) == ("R11", 1, True)
    assert [event.detalle[:3] for event in transfer().eventos.filter(titulo__contains="rechaza")] == ["R97", "R11"]
    relevo.act(offer, "ofrecer_de_nuevo", fecha="2026-12-21")
    relevo.receive(refusal(1, "R43"))
    relevo.act(offer, "ofrecer_de_nuevo")
    assert [m["reqtransferdate"] for m in relevo.sent() if m.kind == "A1350"] == [RIPE, "2026-12-21", "2026-12-21"]


def test_the_cur_gets_the_bajas_telephone_once_and_also_as_the_holders_if_none_is_known(relevo):
    relevo.gas_points(1, telefono="", contacto_telefono=datos.telefono(1))
    offer = relevo.exchange(END_OF_CONTRACT.message()).one("A1350")
    phones = [offer[field] for field in ("telephone1", "contacttelephone1", "contacttelephone2")]
    assert phones == [datos.telefono(1), datos.telefono(1), None]


def test_a_baja_as_soon_as_possible_does_not_wait_for_the_next_reading(relevo):
    relevo.gas_points(1, proxima_lectura="2026-12-30")
    assert foreseen(relevo.exchange(BAJA.message()).one("A204")) == ("2026-12-15", None)


def test_a_baja_leaves_no_debt_on_the_point_and_a_late_reopening_does_not_bring_it_back(relevo):
    relevo.gas_points(1, estado="cortado", con_impago="S")
    relevo.receive(BAJA.message(), reopening(1, 1, "A10001"))
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=1)
    relevo.act(CUT.id(), "activar")
    point, done = relevo.point(1), relevo.sent().one("A344")
    assert (point.estado, point.con_impago, done["supplystatus"], done["servicestatus"]) == ("baja", False, "08", "99")


def test_a_field_rejection_tells_the_supplys_state_only_to_the_points_retailer(relevo):
    relevo.gas_points(1, 2)
    relevo.exchange(*map(CUT.message, (1, 2)))
    update_point(relevo, 2, comercializador=THIRD.codigo)
    for n in (1, 2):
        relevo.act(CUT.id(n), "rechazar_en_campo", motivo="R70", tipo_cierre="028")
    assert [(m["supplystatus"], m["servicestatus"]) for m in relevo.sent()] == [("02", "00"), (None, None)]


# Paying


def test_only_a_reopening_after_payment_stops_a_cut(relevo):
    CUT.start(relevo)
    relevo.receive(reopening(2, 1, "A10001"), OLD.actuacion(3, 1, "A10005"))
    relevo.go_to(RIPE)
    relevo.act(CUT.id(), "activar")
    assert relevo.point(1).estado == "suspendido_impago"


def test_a_payment_that_is_taken_back_is_not_kept_alive_by_other_orders_or_an_earlier_payment(relevo):
    relevo.gas_points(1)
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


# A switch arrives


def test_a_switch_with_a_new_holder_does_not_strip_an_essential_supply_by_itself(relevo):
    relevo.gas_points(1, esencial="1")
    relevo.receive(HOLDER_SWITCH.message(essentialtype="0", newessentialtype="0"))
    assert "no esencial" in relevo.request(HOLDER_SWITCH.id()).aviso


def test_a_switch_answers_no_baja_whose_annulment_is_pending_and_holds_no_work_order(relevo):
    relevo.gas_points(1)
    relevo.configure(revision_manual=["A1_04"])
    relevo.receive(BAJA.message(), BAJA.annulment(), OLD.actuacion(1, 1, "A10005"), SWITCH.message())
    assert [relevo.state(one) for one in (BAJA.id(), CUT.id(), SWITCH.id())] == ["recibida", "aceptada", "aceptada"]
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert relevo.state(CUT.id()) == "aceptada"


def test_a_switch_is_not_warned_of_a_crew_for_a_baja_that_waited_for_its_transfer(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(SWITCH.message())
    assert (relevo.state(BAJA.id()), relevo.request(SWITCH.id()).aviso) == ("paralizada", "")


def test_a_switch_for_today_gives_no_reason_for_its_date_although_a_baja_is_overdue(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    assert foreseen(relevo.exchange(SWITCH.message(**fixed(RIPE))).one("A242")) == (RIPE, None)
