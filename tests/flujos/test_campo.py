"""Field work and incidences."""

from datetime import UTC, date, datetime

import pytest

from atr.buzon import resultados
from maestras.tablas.codigos import Codigos
from tests.installation import NEW, OLD, THIRD, TODAY
from tests.procesos.kinds import BAJA, CUT, GAS_ALTA, POWER_ALTA, SWITCH, WITH_FIELD_WORK, due, fixed, for_each, reason

LAST_DAY, EXPIRED = "2027-01-02", "2027-01-03"
FIELD_REJECTION = {
    "A1_42": [("A442", NEW.codigo), ("A4S42", OLD.codigo)],
    "A1_38": [("A438", NEW.codigo)],
    "A3": [("04 Rechazo", NEW.codigo)],
    "A1_04": [("A404", OLD.codigo)],
    "A1_44": [("A444", OLD.codigo)],
}


def start_due(relevo, kind):
    """A cut or a baja has no incidence before its day, so it arrives earlier."""
    if kind in (BAJA, CUT):
        relevo.go_to("2026-11-16")
    request = kind.start(relevo)
    relevo.go_to(TODAY)
    return request


def with_incidence(relevo, kind=SWITCH):
    relevo.act(start_due(relevo, kind), "abrir_incidencia", motivo=kind.incidence, texto="Llave <rota> & suelta")
    return relevo.sent()[-1]


@for_each(*WITH_FIELD_WORK)
def test_opening_an_incidence_tells_the_retailer_and_holds_the_activation(relevo, kind):
    notice = with_incidence(relevo, kind)
    assert notice.kind == ("03 IncidenciasATRDistribuidor" if kind is POWER_ALTA else f"A25{kind.number}")
    assert (notice["informationtype"] or notice["CodigoMotivo"]) == kind.incidence
    assert "<rota> & suelta" in (notice["extrainfo"] or notice["Comentarios"])
    assert due(relevo, kind.id()) == (LAST_DAY, "incidencia")
    assert "incidencia abierta" in relevo.refuses(kind.id(), "activar", **kind.activation)
    assert "En incidencia" in relevo.refuses(kind.id(), "abrir_incidencia", motivo=kind.incidence)


@for_each(*WITH_FIELD_WORK)
def test_an_incidence_keeps_the_whole_of_day_30_and_then_rejects_the_request_once(relevo, kind):
    with_incidence(relevo, kind)
    relevo.go_to(LAST_DAY, "23:59")
    assert relevo.sent() == []
    relevo.go_to(EXPIRED, "00:00")
    assert "caducó" in relevo.refuses(kind.id(), "cerrar_incidencia")
    out = relevo.sent()
    assert out.routes() == FIELD_REJECTION[kind.code]
    assert {reason(message) for message in out} == {"A1" if kind is POWER_ALTA else "R76"}
    assert out[0]["closingtype"] == ("022" if kind in (SWITCH, CUT) else None)
    assert (relevo.state(kind.id()), due(relevo, kind.id()), relevo.sent()) == ("rechazada_en_campo", None, [])


@for_each(*WITH_FIELD_WORK)
def test_an_incidence_reported_fixed_in_time_is_flagged_instead_of_expiring(relevo, kind):
    with_incidence(relevo, kind)
    relevo.go_to(LAST_DAY)
    relevo.receive(kind.reply())
    relevo.go_to(EXPIRED)
    assert relevo.sent() == relevo.sent() == []
    assert relevo.request(kind.id()).eventos.filter(accion="avisar").count() == 1
    relevo.act(kind.id(), "cerrar_incidencia")
    assert (relevo.state(kind.id()), relevo.request(kind.id()).aviso) == ("en_campo", "")


@pytest.mark.parametrize(
    ("answer", "received", "state"),
    [("01", 2, "rechazada_en_campo"), ("02", 3, "rechazada_en_campo"), ("02", 2, "en_incidencia")],
    ids=["only a new contact", "fixed too late", "fixed in time and imported late"],
)
def test_only_a_fix_received_by_day_30_stops_the_expiry(relevo, answer, received, state):
    with_incidence(relevo)
    relevo.go_to(EXPIRED)
    relevo.receive(SWITCH.reply(answer), received=datetime(2027, 1, received, 8, tzinfo=UTC))
    relevo.sent()
    assert relevo.state(SWITCH.id()) == state


def test_an_answer_is_recorded_on_the_incidence_with_its_contact_and_staff_close_it(relevo):
    with_incidence(relevo)
    contact = {"contactname": "Portería", "contacttelephone1": "600000000"}
    answer = NEW.respuesta_a_incidencia("42", 1, 1, "01", contact=contact)
    results = relevo.receive(answer, answer, SWITCH.reply(), answer)
    assert [result.clase == resultados.REPETIDO for result in results] == [False, True, False, False]
    incidence = relevo.request(SWITCH.id()).incidencias.get()
    assert incidence.respuestas.first().datos["contact"] == contact
    assert (incidence.estado, relevo.state(SWITCH.id())) == ("respondida", "en_incidencia")


@for_each(*WITH_FIELD_WORK)
def test_an_answer_with_no_open_incidence_does_not_enter_until_there_is_one(relevo, kind):
    assert "No existe" in relevo.keeps_out(kind.reply())
    start_due(relevo, kind)
    assert "ninguna incidencia" in relevo.keeps_out(kind.reply())
    relevo.act(kind.id(), "abrir_incidencia", motivo=kind.incidence)
    assert relevo.receive(kind.reply())[0].clase == resultados.SEGUIMIENTO


def test_an_answer_from_another_retailer_or_about_another_point_does_not_enter(relevo):
    with_incidence(relevo)
    assert "No existe" in relevo.keeps_out(THIRD.respuesta_a_incidencia("42", 1, 1))
    assert "CUPS" in relevo.keeps_out(NEW.respuesta_a_incidencia("42", 1, 2))


def test_each_incidence_moves_the_limit_on_by_the_days_that_it_was_open(relevo):
    with_incidence(relevo)
    relevo.receive(SWITCH.reply())
    relevo.go_to("2026-12-10")
    relevo.act(SWITCH.id(), "cerrar_incidencia")
    assert due(relevo, SWITCH.id()) == ("2026-12-31", "activacion")
    relevo.act(SWITCH.id(), "abrir_incidencia", motivo="909")
    assert relevo.receive(SWITCH.reply())[0].clase == resultados.SEGUIMIENTO
    relevo.go_to("2026-12-12")
    relevo.act(SWITCH.id(), "cerrar_incidencia")
    assert due(relevo, SWITCH.id()) == ("2027-01-02", "activacion")
    assert relevo.sent().one("A2542")["visitnumber"] == "2"


@for_each(*WITH_FIELD_WORK)
def test_a_rejection_in_the_field_ends_the_request_and_leaves_the_point_alone(relevo, kind):
    with_incidence(relevo, kind)
    before = relevo.point(1)
    relevo.act(kind.id(), "rechazar_en_campo", **kind.field_rejection)
    out = relevo.sent()
    assert out.routes() == FIELD_REJECTION[kind.code]
    assert out[0]["closingtype"] == ("028" if kind in (SWITCH, CUT) else None)
    assert (relevo.point(1).estado, relevo.point(1).contrato) == (before.estado, before.contrato)
    assert relevo.request(kind.id()).incidencias.get().estado == "cerrada"


def test_every_closing_type_and_reason_on_offer_makes_a_valid_message(relevo):
    closings = [code for code, _ in Codigos().opciones("cierre_gas")]
    reasons = [code for code, _ in Codigos().opciones("rechazo_gas", "A1_42")]
    numbers = range(1, max(len(closings), len(reasons)) + 1)
    relevo.gas_points(*numbers)
    relevo.receive(*map(SWITCH.message, numbers))
    for n in numbers:
        chosen = {"motivo": reasons[n % len(reasons)], "tipo_cierre": closings[n % len(closings)]}
        relevo.act(SWITCH.id(n), "rechazar_en_campo", texto="uno; dos", **chosen)
    out = [message for message in relevo.sent() if message.kind == "A442"]
    assert ({m["closingtype"] for m in out}, set(map(reason, out))) == (set(closings), set(reasons))


@for_each(SWITCH, GAS_ALTA, BAJA, CUT)
def test_a_communication_changes_no_state_and_is_not_field_work(relevo, kind):
    relevo.act(kind.start(relevo), "comunicar", motivo="050", fecha="2026-12-15", texto="De 9 a 11.")
    notice = relevo.sent().one(f"A25{kind.number}")
    assert (notice["informationtype"], notice["interventiondate"]) == ("050", "2026-12-15")
    assert (relevo.state(kind.id()), relevo.request(kind.id()).trabajos_iniciados) == ("aceptada", False)


def test_incidences_and_communications_each_take_only_their_own_reasons(relevo):
    SWITCH.start(relevo)
    assert "motivo" in relevo.refuses(SWITCH.id(), "abrir_incidencia", motivo="050")
    assert "motivo" in relevo.refuses(SWITCH.id(), "comunicar", motivo="031")


def test_a_new_foreseen_date_can_only_postpone_a_fixed_one_and_leaves_the_limit(relevo):
    SWITCH.start(relevo, **fixed("2026-12-10"))
    assert "fecha" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060")
    assert "10/12/2026" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-09")
    relevo.act(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-14")
    assert relevo.request(SWITCH.id()).fecha_prevista == date(2026, 12, 14)
    assert due(relevo, SWITCH.id()) == ("2026-12-10", "activacion")


def test_an_expiry_is_recorded_on_the_open_incidence_and_gives_the_request_its_code(relevo):
    relevo.gas_points(1)
    relevo.receive(OLD.actuacion(1, 1, "A10005"))
    for action, fields in (("abrir_incidencia", {"motivo": "031"}), ("cerrar_incidencia", {})) * 2:
        relevo.act(CUT.id(), action, **fields)
    relevo.act(CUT.id(), "abrir_incidencia", motivo="031")
    relevo.go_to("2027-01-03")
    relevo.sent()
    request = relevo.request(CUT.id())
    assert list(request.incidencias.order_by("pk").values_list("estado", flat=True)) == ["cerrada"] * 2 + ["caducada"]
    assert request.motivo == "R76"


def test_an_incidence_keeps_its_reason_and_text_and_ends_with_its_request(relevo):
    SWITCH.start(relevo)
    relevo.act(SWITCH.id(), "abrir_incidencia", motivo="031", texto="No abren.")
    relevo.go_to("2026-12-10")
    relevo.act(SWITCH.id(), "rechazar_en_campo", motivo="R70", texto="No procede", tipo_cierre="028")
    kept = relevo.request(SWITCH.id()).incidencias.values_list("motivo", "texto", "terminada_el").get()
    assert kept == ("031", "No abren.", date(2026, 12, 10))


def test_a_message_that_arranges_a_visit_needs_its_day(relevo):
    switch = SWITCH.start(relevo)
    for action, code in (("comunicar", "050"), ("abrir_incidencia", "910")):
        assert "(fecha)" in relevo.refuses(switch, action, motivo=code)
        relevo.act(switch, action, motivo=code, fecha="2026-12-15")
