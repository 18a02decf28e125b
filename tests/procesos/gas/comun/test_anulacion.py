"""How A1_03 and A1_46 find their target."""

import pytest

from atr.demo.datos import cups, nif
from tests.flujos.cases import pending
from tests.installation import NEW, OLD
from tests.procesos.kinds import CUT, MODIFICATION, SWITCH, SWITCHES, reason


@pytest.mark.parametrize(
    ("kind", "again"),
    [(SWITCH, lambda ref: NEW.anulacion(ref, 1)), (CUT, lambda ref: OLD.anulacion_por_referencia(ref, 1))],
    ids=["A1_03", "A1_46"],
)
def test_a_second_gas_annulment_is_rejected_whether_the_first_is_pending_or_approved(relevo, kind, again):
    pending(relevo, kind)
    assert reason(relevo.exchange(again(2))[0]) == "R39"
    relevo.act(kind.id(), "aprobar_anulacion")
    assert reason(relevo.exchange(again(3))[-1]) == "R41"


def test_the_reason_names_the_process_to_annul(relevo):
    SWITCH.start(relevo)
    CUT.start(relevo, 2)
    relevo.sent()
    wrong = NEW.anulacion(1, 1, "018"), NEW.anulacion(2, 1, "002"), OLD.anulacion_por_referencia(3, 2, "102")
    assert list(map(reason, relevo.exchange(*wrong))) == ["R41"] * 3


def test_an_annulment_that_does_not_fit_its_target_is_left_to_staff(relevo):
    relevo.configure(aprobar_anulaciones=True)
    SWITCH.start(relevo)
    CUT.start(relevo, 2)
    relevo.receive(NEW.anulacion(1, 1, comreferencenumanul="55"), OLD.anulacion_por_referencia(2, 2, cups=cups(1)))
    assert "55" in relevo.request(SWITCH.annulment_id()).aviso
    assert cups(1) in relevo.request(CUT.annulment_id(2)).aviso
    assert (relevo.state(SWITCH.id()), relevo.state(CUT.id(2))) == ("aceptada", "aceptada")


def test_each_annulment_reason_finds_only_its_own_process(relevo):
    kinds = dict(enumerate((*SWITCHES, MODIFICATION), 1))
    relevo.configure(aprobar_anulaciones=True)
    relevo.gas_points(*kinds)
    relevo.exchange(*(kind.message(n) for n, kind in kinds.items()))
    pairs = [(n, kind, other) for n, kind in kinds.items() for other in kinds.values() if other is not kind]
    wrong = (kind.sender.anulacion(100 + i, n, other.annulment_reason) for i, (n, kind, other) in enumerate(pairs))
    assert list(map(reason, relevo.exchange(*wrong))) == ["R41"] * 12
    relevo.receive(*(kind.annulment(n) for n, kind in kinds.items()))
    assert {relevo.state(kind.id(n)) for n, kind in kinds.items()} == {"anulada"}


def test_one_that_names_another_operation_or_another_person_is_left_to_staff(relevo):
    relevo.configure(aprobar_anulaciones=True)
    relevo.gas_points(1, 2)
    relevo.receive(CUT.message(1), SWITCH.message(2))
    stranger = {"documenttype": "01", "documentnum": nif(9)}
    relevo.receive(OLD.anulacion_por_referencia(1, 1, operationtype="A10005"), NEW.anulacion(2, 2, **stranger))
    assert "A10005" in relevo.request(CUT.annulment_id(1)).aviso
    assert nif(9) in relevo.request(SWITCH.annulment_id(2)).aviso
