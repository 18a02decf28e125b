"""Manual review, missing master data, the history, and what refuses an action."""

from datetime import date

import pytest

from atr.demo.datos import nif
from atr.nucleo.permisos import Actor, SinPermiso
from atr.servicios import operaciones
from maestras.models import Agente
from tests.installation import CLERK, NEW, OLD
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    POWER_ALTA,
    SWITCH,
    WITH_FIELD_WORK,
    due,
    fixed,
    for_each,
    foreseen,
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


def test_a_fixed_date_that_passes_during_review_becomes_as_soon_as_possible(relevo, review):
    SWITCH.start(relevo, **fixed("2026-12-04"))
    relevo.go_to("2026-12-09")
    relevo.act(SWITCH.id(), "aceptar")
    assert foreseen(relevo.sent().one("A242")) == ("2026-12-10", "04")


def test_staff_may_set_the_date_and_the_answer_says_that_it_moved(relevo, review):
    SWITCH.start(relevo)
    assert "pasado" in relevo.refuses(SWITCH.id(), "aceptar", fecha="2026-12-02")
    assert "24/12/2026" in relevo.refuses(SWITCH.id(), "aceptar", fecha="2026-12-25")
    relevo.act(SWITCH.id(), "aceptar", fecha="2026-12-24")
    assert foreseen(relevo.sent().one("A242")) == ("2026-12-24", "04")
    assert due(relevo, SWITCH.id()) == ("2026-12-24", "activacion")


@pytest.mark.parametrize(
    ("kind", "point", "day", "rule"),
    [
        (SWITCH, {"estado": "suspendido_impago"}, "2026-12-04", "48 horas"),
        (BAJA, {}, "2026-12-14", "preaviso"),
        (CUT, {}, "2026-12-14", "preaviso"),
        (CUT, {}, "2026-12-18", "víspera"),
    ],
)
def test_the_date_rules_bind_staff_too(relevo, review, kind, point, day, rule):
    kind.load(relevo, 1, **point)
    relevo.receive(kind.message())
    assert rule in relevo.refuses(kind.id(), "aceptar", fecha=day)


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
    relevo.act(kind.id(), "aceptar")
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


def test_an_unknown_action_or_field_is_refused_with_the_ones_that_exist(relevo):
    SWITCH.start(relevo)
    assert "iniciar_trabajos" in relevo.refuses(SWITCH.id(), "empezar")
    assert "tipo_lectura" in relevo.refuses(SWITCH.id(), "activar", lectura=1, color="azul")


def test_text_too_long_for_its_message_is_refused_and_never_cut(relevo):
    SWITCH.start(relevo)
    assert "400" in relevo.refuses(SWITCH.id(), "abrir_incidencia", motivo="031", texto="a" * 401)


def test_an_action_from_a_stale_page_is_not_repeated(relevo):
    seen = relevo.request(SWITCH.start(relevo))
    operaciones.ejecutar(seen.pk, "comunicar", {"motivo": "050"}, actor=CLERK, version=seen.version)
    with pytest.raises(operaciones.PaginaAntigua):
        operaciones.ejecutar(seen.pk, "comunicar", {"motivo": "050"}, actor=CLERK, version=seen.version)
    assert relevo.sent().one("A2542")


def test_an_action_needs_its_permission(relevo, user):
    pk, crew = relevo.request(SWITCH.start(relevo)).pk, Actor.de(user("Campo"))
    with pytest.raises(SinPermiso, match="trabajo de campo"):
        operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=crew)
    relevo.act(SWITCH.id(), "iniciar_trabajos")
    with pytest.raises(SinPermiso):
        operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=Actor.de(user("Consulta")))
    operaciones.ejecutar(pk, "activar", {"lectura": 1}, actor=crew)
    assert relevo.request(SWITCH.id()).fecha_fin == date(2026, 12, 3)
