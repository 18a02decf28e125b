"""Annulling an electricity request."""

import pytest

from tests.flujos.cases import pending
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import A3, C1, NEXT_DAY, asks, body, household, on, steps
from tests.procesos.kinds import POWER_ALTA

REQUESTS = {
    "C1": (NEW, lambda: NEW.c1(1, 1), [("09", NEW.codigo), ("10", OLD.codigo)]),
    "C2": (NEW, lambda: NEW.c2(1, 1, "T"), [("09", NEW.codigo), ("10", OLD.codigo)]),
    "M1": (OLD, lambda: OLD.m1(1, 1, "T"), [("07", OLD.codigo)]),
}


def later(message):
    return message.replace(b"T08:30:00", b"T08:30:01")


@pytest.mark.parametrize("process", REQUESTS)
def test_an_annulment_holds_the_activation_and_its_approval_is_told_to_all_who_knew(relevo, process):
    sender, request, told = REQUESTS[process]
    household(relevo)
    relevo.exchange(request(), sender.anulacion_electrica(1, 1, proceso=process))
    assert on(relevo, NEXT_DAY) == []
    relevo.act(sender.id(process, 1), "aprobar_anulacion")
    out = relevo.sent()
    assert steps(out) == told
    assert {(message["CodigoDelProceso"], body(message)) for message in out} == {
        (process, "FechaAceptacion=2026-12-04")
    }
    assert relevo.point(1).contratos.count() == 1


@pytest.mark.parametrize("process", REQUESTS)
def test_an_annulment_after_the_activation_is_rejected_to_its_sender_alone(relevo, process):
    sender, request, told = REQUESTS[process]
    household(relevo)
    relevo.receive(request())
    on(relevo, NEXT_DAY)
    out = relevo.exchange(sender.anulacion_electrica(1, 1, proceso=process))
    assert (steps(out), out[0].all("CodigoMotivo")) == (told[:1], ["43"])


def test_the_outgoing_retailer_does_not_hear_of_a_switch_annulled_before_its_acceptance(relevo):
    household(relevo)
    relevo.configure(revision_manual=["C1"], aprobar_anulaciones=True)
    assert steps(relevo.exchange(NEW.c1(1, 1), NEW.anulacion_electrica(1, 1, proceso="C1"))) == [("09", NEW.codigo)]
    assert not relevo.request(C1).avisos_al_consumidor.exists()


@pytest.mark.parametrize("in_one_run", [False, True])
def test_an_annulment_that_overtook_its_request_is_examined_again_with_a_later_header(relevo, in_one_run):
    relevo.power_points(1)
    annulment = POWER_ALTA.annulment()
    files = [annulment, POWER_ALTA.message(), annulment, later(annulment), later(annulment), later(later(annulment))]
    for run in [files] if in_one_run else [[file] for file in files]:
        relevo.receive(*run)
    assert [(m.kind, m["CodigoMotivo"]) for m in relevo.sent()] == [("07 Rechazo", "D2")]
    relevo.act(POWER_ALTA.annulment_id(), "aprobar_anulacion")
    assert relevo.state(A3) == "anulada"


def test_an_annulment_rejected_for_another_cause_is_not_examined_again(relevo):
    POWER_ALTA.start(relevo)
    relevo.act(A3, "iniciar_trabajos")
    relevo.exchange(POWER_ALTA.annulment())
    assert relevo.exchange(later(POWER_ALTA.annulment())) == []


@pytest.mark.parametrize(("sequence", "state"), [("01", "aceptada"), ("02", "anulada")])
def test_an_annulment_that_names_an_earlier_sequence_is_flagged(relevo, sequence, state):
    relevo.configure(aprobar_anulaciones=True)
    POWER_ALTA.start(relevo, **asks("F"))
    relevo.receive(POWER_ALTA.message(secuencia="02"), NEW.anulacion_electrica(1, 1, sequence))
    assert relevo.state(A3) == state
    assert ("secuencial 01" in relevo.request(POWER_ALTA.annulment_id()).aviso) == (state == "aceptada")


def test_a_second_electricity_annulment_enters_only_once_the_first_is_answered(relevo):
    pending(relevo, POWER_ALTA)
    again = NEW.anulacion_electrica(1, 1, "02")
    assert "Ya se recibió" in relevo.keeps_out(again)
    relevo.act(POWER_ALTA.id(), "denegar_anulacion", texto="Ya había salido.")
    relevo.receive(again)
    assert relevo.state(POWER_ALTA.annulment_id()) == "recibida"
