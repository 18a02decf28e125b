"""Manual review, missing master data, and the history of a decision."""

import pytest

from atr.demo.datos import nif
from maestras.models import Agente
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import household
from tests.procesos.gas.cases import PLAIN_ID
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    POWER_ALTA,
    SWITCH,
    WITH_FIELD_WORK,
    fixed,
    for_each,
    reason,
    update_point,
)


@pytest.fixture
def review(relevo):
    relevo.configure(revision_manual=[kind.code for kind in (*WITH_FIELD_WORK, CLAIM)])


@for_each(*WITH_FIELD_WORK, CLAIM)
def test_under_manual_review_a_request_that_passes_waits_and_one_that_fails_does_not(relevo, review, kind):
    kind.start(relevo)
    (rejection,) = relevo.exchange(kind.message(2))
    assert (relevo.state(kind.id()), relevo.state(kind.id(2))) == ("recibida", "rechazada")
    relevo.act(kind.id(), "aceptar")
    assert (reason(rejection) in ("R29", "01"), reason(relevo.sent()[0])) == (True, None)


def test_accepting_runs_the_checks_again_and_names_the_one_that_now_fails(relevo, review):
    SWITCH.start(relevo)
    Agente.objects.filter(codigo=NEW.codigo).update(activo=False)
    assert "R77" in relevo.refuses(SWITCH.id(), "aceptar")
    relevo.act(SWITCH.id(), "rechazar", motivo="R77", texto="Inhabilitada desde ayer.")
    (answer,) = relevo.sent()
    assert (reason(answer), answer["extrainfo"]) == ("R77", "Inhabilitada desde ayer.")


def test_staff_reject_only_with_a_code_of_the_process_and_fill_its_gaps(relevo, review):
    SWITCH.start(relevo)
    assert "motivo" in relevo.refuses(SWITCH.id(), "rechazar", motivo="R81")
    assert "2 valores" in relevo.refuses(SWITCH.id(), "rechazar", motivo="R11", texto="Getafe")
    relevo.act(SWITCH.id(), "rechazar", motivo="R11", texto="Getafe; Toledo")
    assert '"Getafe" no pertenece a la provincia "Toledo"' in relevo.sent().one("A242")["resultreasondesc"]


@pytest.mark.parametrize(
    ("kind", "fields", "column", "value"),
    [
        (SWITCH, {}, "titular_documento", nif(1)),
        (SWITCH, {}, "comercializador", OLD.codigo),
        (BAJA, {}, "comercializador", OLD.codigo),
        (BAJA, {"motivo": "02"}, "esencial", "0"),
        (BAJA, {"motivo": "05"}, "calle", "del Ensayo"),
        (CUT, {}, "esencial", "0"),
        (POWER_ALTA, {}, "tension", "06"),
    ],
)
def test_a_request_that_lacks_master_data_waits_flagged_until_it_is_given(relevo, kind, fields, column, value):
    kind.load(relevo, 1, **{column: ""})
    assert relevo.exchange(kind.message(**fields)) == []
    request = relevo.request(kind.id())
    assert (request.estado, request.fecha_prevista, request.plazo) == ("recibida", None, "respuesta")
    assert column in request.aviso
    assert column in relevo.refuses(kind.id(), "aceptar")

    update_point(relevo, **{column: value})
    assert (relevo.state(kind.id()), relevo.request(kind.id()).aviso) == ("aceptada", "")


def test_a_later_failure_rejects_a_request_whose_earlier_check_lacked_data(relevo):
    relevo.gas_points(1, titular_documento="")
    assert reason(relevo.exchange(SWITCH.message(**fixed(None))).one("A242")) == "R07"
    assert ["R12", "sin_dato"] in [check[::2] for check in relevo.request(SWITCH.id()).eventos.last().comprobaciones]


def test_the_history_says_who_did_what_and_when(relevo):
    SWITCH.start(relevo)
    relevo.go_to("2026-12-04")
    relevo.act(SWITCH.id(), "activar", lectura=4812)
    events = list(relevo.request(SWITCH.id()).eventos.all())
    assert [(e.actor, e.accion, e.antes, e.despues, e.momento.day) for e in events] == [
        ("Relevo", "recibir", "", "recibida", 3),
        ("Relevo", "aceptar_automaticamente", "recibida", "aceptada", 3),
        ("clerk", "activar", "aceptada", "activada", 4),
    ]
    assert "4812" in events[-1].detalle


@pytest.mark.parametrize(("written", "state"), [("2026-11-02", "recibida"), ("2026-11-03", "aceptada")])
@pytest.mark.parametrize("process", ["A1_02", "A1_44", "C1", "A1_48"])
def test_a_request_over_thirty_days_old_waits_for_staff(relevo, process, written, state):
    household(relevo, 2)
    relevo.gas_points(1)
    relevo.go_to(written)
    sender, write, point = {
        "A1_02": (NEW, NEW.cambio_simple, 1),
        "A1_44": (OLD, OLD.actuacion, 1),
        "C1": (NEW, NEW.c1, 2),
        "A1_48": (OLD, OLD.reclamacion, 1),
    }[process]
    message = write(1, point)
    relevo.go_to("2026-12-03")
    relevo.receive(message)
    request = relevo.request(sender.id(process, 1))
    assert (request.estado, "30 días" in request.aviso) == (state, state == "recibida")


def test_a_sector_with_no_points_rejects_nobody(relevo):
    household(relevo, 2)
    message = NEW.cambio_simple(1, 1)
    assert "no hay puntos de gas" in relevo.keeps_out(message)
    relevo.gas_points(1)
    relevo.receive(message)
    assert relevo.state(PLAIN_ID) == "aceptada"
