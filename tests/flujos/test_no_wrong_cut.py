"""Orders of events in which a household could lose a supply that it should keep."""

from functools import partial

import pytest

from atr.demo import reclamaciones_electricas as r1
from atr.demo.mensajes import Remitente
from tests.installation import CUR, NEW, OLD
from tests.procesos.electricidad.cases import B1, END, M1, SUSPENDED, asks, cor_answers, household, latest, on, pays
from tests.procesos.gas.cases import metered
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    MODIFICATION,
    ON_A_POWER_CONTRACT,
    RIPE,
    SWITCH,
    Kind,
    fixed,
    for_each,
    refusal,
    transfer,
)

POWER_BAJA = Kind("B1", OLD, partial(Remitente.b1, motivo="04"), household, activation={})


@for_each(CUT, BAJA, POWER_BAJA)
def test_no_crew_starts_and_no_annulment_is_denied_before_its_day(relevo, kind):
    request = kind.start(relevo)
    assert "antes de su fecha prevista" in relevo.refuses(request, "iniciar_trabajos")
    incidence = "01" if kind is POWER_BAJA else "031"
    assert "antes de su fecha prevista" in relevo.refuses(request, "abrir_incidencia", motivo=incidence)
    relevo.receive(kind.annulment())
    for day in ("2026-12-03", RIPE):
        relevo.go_to(day)
        assert "llegó antes del día" in relevo.refuses(request, "denegar_anulacion", texto="Ya está programado.")


@for_each(END_OF_CONTRACT, Kind("B1", OLD, partial(Remitente.b1, motivo="02"), household))
def test_nor_is_that_of_a_baja_which_waits_for_its_transfer_since_the_transfer_may_be_refused(relevo, kind):
    request = kind.start(relevo)
    relevo.receive(kind.annulment())
    assert "llegó antes del día" in relevo.refuses(request, "denegar_anulacion", texto="Ya se ha ofrecido.")


@for_each(CUT, BAJA, POWER_BAJA)
def test_one_that_comes_on_its_day_is_denied_by_saying_what_work_had_begun(relevo, kind):
    request = kind.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(kind.annulment())
    assert "texto" in relevo.refuses(request, "denegar_anulacion")
    relevo.act(request, "denegar_anulacion", texto="La cuadrilla salió a las ocho.")
    relevo.act(request, "iniciar_trabajos")


def test_an_accepted_request_that_makes_the_supply_essential_protects_it_with_no_appeal(relevo):
    cut = CUT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(OLD.modificacion(2, 1, "28", newessentialtype="1"))
    relevo.act(cut, "autorizar", texto="Lo he mirado.")
    assert "es esencial" in relevo.refuses(cut, "activar", lectura=10)


def test_it_also_rejects_a_cut_that_comes_later_and_holds_one_while_it_waits_for_review(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(OLD.modificacion(1, 1, "28", newessentialtype="1"), CUT.message(1), CUT.message(2))
    relevo.configure(revision_manual=["A1_05"])
    relevo.receive(OLD.modificacion(2, 2, "28", newessentialtype="1"))
    assert relevo.request(CUT.id(1)).motivo == "R90" and "Retenida" in relevo.request(CUT.id(2)).aviso


def test_a_new_gas_holder_waits_for_staff_once_the_cuts_day_has_come(relevo):
    CUT.start(relevo)
    relevo.receive(MODIFICATION.message(**fixed(RIPE)))
    assert relevo.request(MODIFICATION.id()).avisos == []
    on(relevo, RIPE)
    assert (relevo.state(MODIFICATION.id()), relevo.request(MODIFICATION.id()).espera) == ("aceptada", "aviso")


@pytest.mark.parametrize("declared", [{"IndEsencial": "01"}, {"BonoSocial": "1"}])
def test_a_declaration_holds_the_cut_that_got_it_rejected(relevo, declared):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "03"), OLD.m1(1, 1, "A", **asks(**declared)))
    relevo.go_to(RIPE)
    assert relevo.state(M1) == "rechazada" and "Está retenida" in relevo.refuses(B1, "activar")
    relevo.act(B1, "autorizar", texto="Era un error.")
    relevo.act(B1, "activar")


def test_a_billing_claim_holds_a_cut_while_it_is_open(relevo):
    cut = CUT.start(relevo)
    household(relevo, 2)
    relevo.receive(OLD.reclamacion(5, 1), r1.reclamacion(OLD, 2, 2), OLD.b1(2, 2, "03"))
    relevo.go_to(RIPE)
    for held in (cut, OLD.id("B1", 2)):
        assert relevo.request(held).avisos and "facturación" in relevo.refuses(held, "iniciar_trabajos")
    relevo.receive(OLD.anulacion_por_referencia(6, 5, "102"))
    relevo.act(OLD.id("A1_48", 5), "aprobar_anulacion")
    assert relevo.request(cut).avisos == []
    relevo.act(cut, "iniciar_trabajos")


def test_a_switch_that_fails_gets_no_cut_past_its_review(relevo):
    relevo.configure(revision_manual=["A1_44"])
    cut = CUT.start(relevo)
    relevo.receive(NEW.cambio(1, 1, documentnum="00000000T"))
    relevo.go_to(RIPE)
    assert "esperaba su revisión" in relevo.refuses(cut, "activar", lectura=10)


@pytest.mark.parametrize("reason", ["01", "03"])
def test_a_new_holder_waits_for_staff_if_a_crew_may_have_disconnected_the_point(relevo, reason):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, reason))
    relevo.go_to("2026-12-15")
    relevo.receive(OLD.m1(1, 1, "T"))
    on(relevo, RIPE)
    assert (relevo.state(M1), relevo.request(M1).espera) == ("aceptada", "aviso")


def test_the_cors_acceptance_takes_back_its_refusal(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "02"))
    relevo.receive(cor_answers("E4"))
    relevo.receive(cor_answers())
    relevo.go_to(END)
    assert "traspaso en curso" in relevo.refuses(B1, "activar")
    on(relevo, "2026-12-30")
    assert relevo.point(1).contrato.comercializador.codigo == CUR.codigo


def test_and_so_does_the_curs(relevo):
    baja = END_OF_CONTRACT.start(relevo)
    relevo.receive(refusal(code="R97"))
    relevo.go_to(RIPE)
    relevo.receive(CUR.respuesta_al_traspaso(transfer().codigo, 1))
    assert "traspaso en curso" in relevo.refuses(baja, "activar", lectura=10)
    assert transfer().estado == "aceptada" and "cuadrilla" in transfer().aviso


def test_paying_the_old_retailer_reconnects_a_point_that_passed_to_the_cor_cut(relevo):
    household(relevo, **SUSPENDED)
    relevo.receive(OLD.b1(1, 1, "02"))
    on(relevo, "2026-12-30")
    relevo.receive(NEW.anulacion_electrica(8, 1, proceso="B1"))
    assert relevo.state(NEW.id("B1_03", 8)) == "rechazada"
    relevo.receive(pays(9, 1))
    assert relevo.request(OLD.id("B1", 9)).avisos
    relevo.act(OLD.id("B1", 9), "reconectar")
    assert relevo.point(1).estado == "en_servicio"


def test_and_one_that_passed_to_the_cur_cut_without_telling_it_the_curs_reading(relevo):
    relevo.gas_points(1, **SUSPENDED)
    relevo.receive(END_OF_CONTRACT.message())
    relevo.go_to(RIPE)
    relevo.act(transfer().identificador, "activar", lectura=10)
    relevo.go_to("2026-12-17")
    relevo.receive(NEW.actuacion(7, 1, "A10002"), OLD.actuacion(8, 1, "A10005"), OLD.actuacion(9, 1, "A10002"))
    assert [relevo.request(one).motivo for one in (NEW.id("A1_44", 7), OLD.id("A1_44", 8))] == ["R40", "R40"]
    assert "comercializador anterior" in relevo.request(OLD.id("A1_44", 9)).aviso
    relevo.act(OLD.id("A1_44", 9), "activar", lectura=12)
    assert relevo.point(1).estado == "en_servicio"
    assert relevo.sent().one("A344")["reallecture"] is None
    relevo.receive(OLD.actuacion(10, 1, "A10002"))
    assert relevo.request(OLD.id("A1_44", 10)).motivo == "R40"


def test_a_timely_annulment_is_not_denied_once_a_new_holder_has_paralysed_its_baja(relevo):
    household(relevo)
    relevo.receive(OLD.b1(1, 1, "01"))
    relevo.receive(pays())
    relevo.go_to(RIPE)
    relevo.receive(OLD.m1(1, 1, "T"))
    assert "llegó antes del día" in relevo.refuses(B1, "denegar_anulacion", texto="Ya estaba en los partes.")


@pytest.mark.parametrize("process", ["A13_50", "A1_05"])
def test_what_was_accepted_before_a_cuts_day_does_not_activate_by_itself_after_it(relevo, process):
    metered(relevo, 1)
    relevo.receive(CUT.message())
    relevo.receive(END_OF_CONTRACT.message() if process == "A13_50" else MODIFICATION.message(**fixed(RIPE)))
    on(relevo, RIPE)
    assert (latest(process).estado, latest(process).espera) == ("aceptada", "aviso")
    assert "cuadrilla" in latest(process).aviso


@for_each(CUT, BAJA, POWER_BAJA)
def test_the_annulment_of_what_a_crew_may_have_made_is_never_approved_by_itself(relevo, kind):
    relevo.configure(aprobar_anulaciones=True)
    early, late = kind.start(relevo, 1), kind.start(relevo, 2)
    relevo.receive(kind.annulment(1))
    relevo.go_to(RIPE)
    relevo.receive(kind.annulment(2))
    assert (relevo.state(early), relevo.state(late)) == ("anulada", "aceptada")
    relevo.act(late, "aprobar_anulacion")


@pytest.mark.parametrize("resumed", [False, True])
@for_each(CUT, BAJA, POWER_BAJA)
def test_a_late_annulment_is_not_denied_if_a_switch_had_kept_the_order_from_the_crews(relevo, kind, resumed):
    request, switch = kind.start(relevo), ON_A_POWER_CONTRACT[0] if kind is POWER_BAJA else SWITCH
    relevo.receive(switch.message())
    relevo.go_to(RIPE)
    relevo.receive(kind.annulment())
    if resumed:
        relevo.act(switch.id(), "rechazar_en_campo", **switch.field_rejection)
    assert "ningún trabajo" in relevo.refuses(request, "denegar_anulacion", texto="Ya era su día.")


def test_nor_if_its_transfer_had(relevo):
    request = END_OF_CONTRACT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(END_OF_CONTRACT.annulment())
    assert "ningún trabajo" in relevo.refuses(request, "denegar_anulacion", texto="Ya era su día.")
