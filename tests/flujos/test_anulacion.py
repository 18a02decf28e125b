"""Annulments: one mechanism for both sectors."""

from dataclasses import replace
from datetime import date

from tests.flujos.cases import pending
from tests.installation import NEW, OLD, THIRD
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    GAS_ALTA,
    POWER_ALTA,
    RIPE,
    SWITCH,
    WITH_FIELD_WORK,
    due,
    fixed,
    for_each,
    reason,
)

APPROVED = {
    "A1_42": [("A203", NEW.codigo), ("A2S03", OLD.codigo)],
    "A1_38": [("A203", NEW.codigo)],
    "A1_04": [("A203", OLD.codigo)],
    "A1_44": [("A246", OLD.codigo)],
    "A1_48": [("A246", OLD.codigo)],
    "A3": [("07 AceptacionAnulacion", NEW.codigo)],
}
# For a target that does not exist, has begun, and is activated.
CODES = {"A1_42": ("R41", "R42", "R42"), "A1_44": ("R41", "R42", "R42"), "A3": ("D2", "42", "43")}


@for_each(*WITH_FIELD_WORK, CLAIM)
def test_an_annulment_waits_for_staff_and_their_approval_annuls_the_target(relevo, kind):
    pending(relevo, kind)
    assert due(relevo, kind.annulment_id()) == ("2026-12-14" if kind is POWER_ALTA else "2026-12-15", "respuesta")
    assert due(relevo, kind.id()) == (due(relevo, kind.annulment_id())[0], "anulacion")
    relevo.act(kind.id(), "aprobar_anulacion")
    out = relevo.sent()
    assert (out.routes(), reason(out[0])) == (APPROVED[kind.code], None)
    assert (relevo.state(kind.id()), relevo.state(kind.annulment_id())) == ("anulada", "aceptada")
    assert (due(relevo, kind.id()), due(relevo, kind.annulment_id())) == (None, None)


@for_each(SWITCH, POWER_ALTA)
def test_the_target_cannot_advance_until_the_annulment_is_denied(relevo, kind):
    pending(relevo, kind)
    relevo.go_to(RIPE)
    for action in ("iniciar_trabajos", "abrir_incidencia", "activar", "rechazar_en_campo"):
        assert "anulación pendiente" in relevo.refuses(kind.id(), action)
    relevo.act(kind.annulment_id(), "denegar_anulacion", texto="La cuadrilla ya había salido.")
    (answer,) = relevo.sent()
    assert (reason(answer), relevo.state(kind.annulment_id())) == (CODES[kind.code][1], "rechazada")
    relevo.act(kind.id(), "activar", **kind.activation)
    assert relevo.state(kind.id()) == "activada"


@for_each(SWITCH, CUT, POWER_ALTA)
def test_what_cannot_be_annulled_is_rejected_at_once(relevo, kind):
    missing, begun, activated = CODES[kind.code]
    for n in range(1, 7):
        kind.start(relevo, n)
    relevo.receive(kind.annulment(5), kind.message(7))
    relevo.go_to(RIPE)
    relevo.act(kind.id(1), "iniciar_trabajos")
    relevo.act(kind.id(2), "abrir_incidencia", motivo=kind.incidence)
    relevo.act(kind.id(3), "activar", **kind.activation)
    relevo.act(kind.id(4), "rechazar_en_campo", **kind.field_rejection)
    relevo.sent()
    # Number 6 is somebody else's, 7 was rejected, and 8 never came.
    annulments = [replace(kind, sender=THIRD if n == 6 else kind.sender).annulment(n) for n in (1, 2, 3, 4, 6, 7, 8)]
    out = relevo.exchange(*annulments)
    assert list(map(reason, out)) == [begun, begun, activated, *[missing] * 4]
    assert {message.kind for message in out} == {"07 Rechazo" if kind is POWER_ALTA else APPROVED[kind.code][0][0]}


def test_a_rejected_duplicate_does_not_hide_the_request_to_annul(relevo):
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 1), SWITCH.annulment())
    relevo.act(SWITCH.id(), "aprobar_anulacion")
    assert relevo.exchange(THIRD.cambio(3, 1))[-2]["result"] == "01"


@for_each(SWITCH, CLAIM, POWER_ALTA)
def test_automatic_approval_is_a_setting_and_works_within_one_run(relevo, kind):
    relevo.configure(aprobar_anulaciones=True)
    kind.load(relevo, 1)
    out = relevo.exchange(kind.message(), kind.annulment())
    assert out.routes()[-len(APPROVED[kind.code]) :] == APPROVED[kind.code]
    assert relevo.state(kind.id()) == "anulada"


def test_the_outgoing_retailer_hears_nothing_of_a_switch_annulled_before_its_acceptance(relevo):
    relevo.configure(revision_manual=["A1_42"])
    pending(relevo, SWITCH)
    assert "anulación pendiente" in relevo.refuses(SWITCH.id(), "aceptar")
    relevo.act(SWITCH.id(), "aprobar_anulacion")
    assert relevo.sent().routes() == [("A203", NEW.codigo)]


def test_an_annulment_whose_target_another_process_ends_is_rejected(relevo):
    pending(relevo, BAJA)
    relevo.receive(SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert (reason(relevo.sent().one("A203")), relevo.state(BAJA.annulment_id())) == ("R41", "rechazada")


def test_there_is_nothing_to_approve_without_an_annulment(relevo):
    assert "ninguna anulación" in relevo.refuses(GAS_ALTA.start(relevo), "aprobar_anulacion")


def test_an_annulment_is_answered_on_the_day_that_staff_approve_it(relevo):
    SWITCH.start(relevo, **fixed("2026-12-28"))
    relevo.receive(SWITCH.annulment())
    relevo.go_to("2026-12-10")
    relevo.act(SWITCH.id(), "aprobar_anulacion")
    assert relevo.request(NEW.id("A1_03", 1)).fecha_respuesta == date(2026, 12, 10)
