"""Section 4.2 of the A1_42 format. Messages arrive in one archive and in separate runs."""

from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from threading import Barrier
from zipfile import ZipFile

import pytest
from django.db import connection

from atr.demo import datos
from atr.demo.datos import nif
from atr.models import CargoReconexion
from maestras.models import Agente
from tests.installation import CUR, NEW, OLD, THIRD
from tests.procesos.gas.cases import PLAIN_ID, SUSPENDED
from tests.procesos.kinds import (
    BAJA,
    CUT,
    END_OF_CONTRACT,
    PLAIN_SWITCH,
    RIPE,
    SWITCH,
    due,
    fixed,
    for_each,
    foreseen,
    reason,
    refusal,
    transfer,
    update_point,
)

LATE = fixed("2026-12-22")
ACCEPTED = [("A242", NEW.codigo), ("A2S42", OLD.codigo)]
baja_and_cut = for_each(BAJA, CUT)


@pytest.fixture(params=["one file", "separate runs"])
def arrive(request, relevo):
    relevo.gas_points(1)

    def deliver(*messages):
        if request.param == "one file":
            archive = BytesIO()
            with ZipFile(archive, "w") as packed:
                for number, message in enumerate(messages):
                    packed.writestr(f"{number}.xml", message)
            messages = [archive.getvalue()]
        for message in messages:
            relevo.receive(message)
        return relevo.sent()

    return deliver


@baja_and_cut
def test_a_switch_paralyses_an_accepted_baja_or_cut(relevo, arrive, kind):
    assert arrive(kind.message(), SWITCH.message()).routes()[1:] == ACCEPTED
    held = relevo.request(kind.id())
    assert (held.estado, str(held.retenida_por), held.vence) == ("paralizada", SWITCH.id(), None)
    assert list(held.acciones()) == ["anotar_corte"]
    relevo.go_to(RIPE)
    assert SWITCH.id() in relevo.refuses(kind.id(), "activar", lectura=1)


@pytest.mark.parametrize(
    ("kind", "fields", "code"), [(BAJA, {"motivo": "02"}, "R45"), (CUT, {}, "R80"), (BAJA, {"motivo": "01"}, None)]
)
def test_the_incoming_retailer_may_decline_a_point_in_arrears(relevo, arrive, kind, fields, code):
    out = arrive(kind.message(**fields), SWITCH.message(disconnectedserviceaccepted="N"))
    assert (reason(out.one("A242")), relevo.state(kind.id())) == (code, "aceptada" if code else "paralizada")


@baja_and_cut
def test_one_not_yet_answered_is_accepted_first_and_then_paralysed(relevo, arrive, kind):
    relevo.configure(revision_manual=[kind.code])
    out = arrive(kind.message(), SWITCH.message(**LATE))
    assert (out.routes(), out[0]["result"]) == ([(f"A2{kind.number}", OLD.codigo), *ACCEPTED], "01")
    assert (relevo.state(kind.id()), out[1]["foreseentransferdate"]) == ("paralizada", "2026-12-15")


@baja_and_cut
def test_one_not_yet_answered_is_rejected_if_a_check_of_its_own_fails(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    kind.start(relevo)
    Agente.objects.filter(codigo=OLD.codigo).update(activo=False)
    out = relevo.exchange(SWITCH.message(**LATE))
    assert (reason(out[0]), foreseen(out.one("A242"))) == ("R77", ("2026-12-22", None))


@baja_and_cut
def test_a_switch_under_review_already_holds_it_and_its_rejection_resumes_it(relevo, arrive, kind):
    relevo.configure(revision_manual=["A1_42"])
    arrive(kind.message(), SWITCH.message())
    assert relevo.state(kind.id()) == "paralizada"
    relevo.act(SWITCH.id(), "rechazar", motivo="R70", texto="No procede")
    assert (relevo.state(kind.id()), due(relevo, kind.id())) == ("aceptada", ("2026-12-15", "activacion"))


def test_a_switch_that_fails_a_check_leaves_the_baja_as_it_was(relevo, arrive):
    out = arrive(BAJA.message(), SWITCH.message(documentnum=nif(2)))
    assert (out.routes()[1:], relevo.state(BAJA.id())) == ([("A242", NEW.codigo)], "aceptada")


def test_rejecting_a_second_switch_releases_nothing_that_the_first_holds(relevo, arrive):
    arrive(BAJA.message(), SWITCH.message(), THIRD.cambio(1, 1), SWITCH.message(extrainfo="Otro contenido"))
    assert str(relevo.request(BAJA.id()).retenida_por) == SWITCH.id()


@baja_and_cut
@pytest.mark.parametrize("ending", ["rejected in the field", "expired", "annulled"])
def test_when_the_switch_fails_it_resumes_in_the_state_that_it_had(relevo, kind, ending):
    relevo.act_on_its_day(kind.start(relevo), "iniciar_trabajos")
    relevo.receive(SWITCH.message())
    assert "cuadrilla" in relevo.request(kind.id()).aviso
    relevo.sent()
    if ending == "expired":
        relevo.act(SWITCH.id(), "abrir_incidencia", motivo="031")
    elif ending == "annulled":
        relevo.receive(SWITCH.annulment())
        relevo.act(SWITCH.id(), "aprobar_anulacion")
    else:
        relevo.act(SWITCH.id(), "rechazar_en_campo", motivo="R84", tipo_cierre="028")
    relevo.go_to("2027-01-11")
    assert [message.to for message in relevo.sent()[-2:]] == [NEW.codigo, OLD.codigo]
    resumed = relevo.request(kind.id())
    assert (resumed.estado, resumed.retenida_por, resumed.aviso) == ("en_campo", None, "")
    relevo.act(kind.id(), "activar", lectura=1)
    assert relevo.point(1).estado != "en_servicio"


def test_a_paralysed_requests_incidence_expires_only_once_it_resumes(relevo):
    relevo.act_on_its_day(CUT.start(relevo), "abrir_incidencia", motivo="031")
    relevo.exchange(SWITCH.message())
    relevo.go_to("2027-01-18")
    assert relevo.sent() == []
    relevo.act(SWITCH.id(), "rechazar_en_campo", motivo="R84", tipo_cierre="028")
    assert reason(relevo.sent().one("A444")) == "R76"


def test_activating_the_switch_closes_the_baja_and_the_cut(relevo, arrive):
    arrive(BAJA.message(), CUT.message(), SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=1)
    out = relevo.sent()
    assert out.routes() == [("A342", NEW.codigo), *((kind, OLD.codigo) for kind in ("A3S42", "A404", "A444"))]
    assert (reason(out[2]), reason(out[3]), out[3]["closingtype"]) == ("R83", "R83", "020")
    assert {relevo.state(BAJA.id()), relevo.state(CUT.id())} == {"rechazada_en_campo"}
    assert relevo.point(1).estado == "en_servicio"


def test_a_refused_activation_closes_nothing(relevo):
    relevo.gas_points(1, contador_numero="")
    relevo.receive(BAJA.message(), SWITCH.message())
    assert "contador_numero" in relevo.refuses(SWITCH.id(), "activar", lectura=1)


def test_a_baja_that_could_never_be_answered_is_rejected_when_the_switch_activates(relevo):
    Agente.objects.update(cur=False)
    END_OF_CONTRACT.start(relevo)
    relevo.receive(SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert reason(relevo.sent().one("A204")) == "R83"


def test_a_baja_accepted_while_the_switch_lives_is_paralysed_with_its_transfer(relevo):
    Agente.objects.update(cur=False)
    END_OF_CONTRACT.start(relevo)
    relevo.receive(SWITCH.message())
    Agente.objects.filter(codigo=CUR.codigo).update(cur=True)
    relevo.act(BAJA.id(), "aceptar")
    assert (relevo.state(BAJA.id()), transfer().estado) == ("paralizada", "paralizada")


@pytest.mark.parametrize(
    ("kind", "fields", "why"),
    [(BAJA, {"motivo": motive}, why) for motive, why in (("01", "11"), ("02", "12"), ("04", "13"), ("05", "14"))]
    + [(CUT, {}, "04")],
)
def test_a_later_switch_takes_the_other_date_and_says_why(relevo, arrive, kind, fields, why):
    out = arrive(kind.message(**fields), SWITCH.message(**LATE))
    assert foreseen(out.one("A242")) == ("2026-12-15", why)
    assert out.one("A2S42")["foreseentransferdate"] == due(relevo, SWITCH.id())[0] == "2026-12-15"


@pytest.mark.parametrize("day", ["2026-12-10", "2026-12-15"])
def test_a_switch_that_is_not_later_keeps_its_date(relevo, day):
    BAJA.start(relevo)
    assert foreseen(relevo.exchange(SWITCH.message(**fixed(day))).one("A242")) == (day, None)


def test_with_a_baja_and_a_cut_the_earlier_date_applies(arrive):
    out = arrive(BAJA.message(**fixed("2026-12-21", "reqcanceldate")), CUT.message(), SWITCH.message(**LATE))
    assert foreseen(out.one("A242")) == ("2026-12-15", "04")


@pytest.mark.parametrize(
    ("kind", "state", "today", "asked", "expected"),
    [
        (BAJA, "en_servicio", "2026-12-17", "2026-12-22", ("2026-12-17", "11")),
        (END_OF_CONTRACT, "en_servicio", "2026-12-15", "2026-12-22", ("2026-12-15", "14")),
        (END_OF_CONTRACT, "en_servicio", RIPE, "2026-12-22", (RIPE, "18")),
        (END_OF_CONTRACT, "en_servicio", "2026-12-17", "2026-12-22", ("2026-12-17", "18")),
        (BAJA, "suspendido_impago", "2026-12-14", "2026-12-22", (RIPE, "15")),
        (BAJA, "suspendido_impago", "2026-12-14", RIPE, (RIPE, None)),
    ],
)
def test_a_date_is_never_moved_into_the_past_nor_into_the_48_hours(relevo, kind, state, today, asked, expected):
    relevo.gas_points(1, estado=state)
    relevo.receive(kind.message())
    relevo.go_to(today)
    assert foreseen(relevo.exchange(SWITCH.message(**fixed(asked))).one("A242")) == expected


def test_a_retailer_that_disagrees_with_the_date_annuls_and_asks_again(relevo, arrive):
    relevo.configure(aprobar_anulaciones=True)
    out = arrive(BAJA.message(), SWITCH.message(**LATE), SWITCH.annulment(), NEW.cambio(2, 1))
    assert [foreseen(m) for m in out if m.kind == "A242"] == [("2026-12-15", "11"), ("2026-12-04", None)]
    assert str(relevo.request(BAJA.id()).retenida_por) == SWITCH.id(2)


def test_if_the_switch_is_rejected_the_point_goes_to_the_cur_after_all(relevo, arrive):
    arrive(END_OF_CONTRACT.message(), SWITCH.message())
    relevo.go_to(RIPE)
    assert "paralizada" in relevo.refuses(transfer().identificador, "activar", lectura=1)
    relevo.act(SWITCH.id(), "rechazar_en_campo", motivo="R84", tipo_cierre="028")
    relevo.act(transfer().identificador, "activar", lectura=1)
    assert relevo.point(1).contrato.comercializador.codigo == CUR.codigo


def test_the_curs_refusal_does_not_release_a_paralysed_baja(relevo, arrive):
    arrive(END_OF_CONTRACT.message())
    arrive(SWITCH.message(), refusal())
    assert (transfer().estado, relevo.state(BAJA.id())) == ("rechazada", "paralizada")


def test_a_switch_on_a_point_whose_baja_was_carried_out_is_rejected(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "activar", lectura=1)
    assert reason(relevo.exchange(SWITCH.message()).one("A242")) == "R34"


@baja_and_cut
def test_a_baja_or_cut_after_a_switch_is_rejected(relevo, arrive, kind):
    assert reason(arrive(SWITCH.message(), kind.message())[-1]) == "R46"
    assert relevo.state(SWITCH.id()) == "aceptada"


def test_activating_the_switch_annuls_the_transfer(relevo, arrive):
    arrive(END_OF_CONTRACT.message(), SWITCH.message())
    relevo.act(SWITCH.id(), "activar", lectura=1)
    out = relevo.sent()
    assert (out.one("A219").to, out.one("A219")["annulmentreason"]) == (CUR.codigo, "036")
    assert (reason(out.one("A404")), transfer().estado) == ("R83", "anulada")


@pytest.mark.skipif(connection.vendor == "sqlite", reason="SQLite runs one writer at a time")
def test_a_baja_and_a_switch_that_arrive_at_once_never_both_go_ahead(transactional_db, relevo):
    points, together = range(1, 11), Barrier(2)
    relevo.gas_points(*points)

    def deliver(kind):
        try:
            for n in points:
                together.wait(timeout=60)
                relevo.receive(kind.message(n))
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(deliver, (BAJA, SWITCH)))
    assert {relevo.state(SWITCH.id(n)) for n in points} == {"aceptada"}
    assert {relevo.state(BAJA.id(n)) for n in points} <= {"paralizada", "rechazada"}


def test_a_switch_answers_no_baja_whose_annulment_is_pending_and_holds_no_work_order(relevo):
    relevo.gas_points(1)
    relevo.configure(revision_manual=["A1_04"])
    relevo.receive(BAJA.message(), BAJA.annulment(), OLD.actuacion(1, 1, "A10005"), SWITCH.message())
    assert [relevo.state(one) for one in (BAJA.id(), CUT.id(), SWITCH.id())] == ["recibida", "aceptada", "aceptada"]
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert relevo.request(CUT.id()).motivo == "R83"


def test_a_switch_is_not_warned_of_a_crew_for_a_baja_that_waited_for_its_transfer(relevo):
    END_OF_CONTRACT.start(relevo)
    relevo.go_to(RIPE)
    relevo.receive(SWITCH.message())
    assert (relevo.state(BAJA.id()), relevo.request(SWITCH.id()).aviso) == ("paralizada", "")


def test_a_switch_for_today_gives_no_reason_for_its_date_although_a_baja_is_overdue(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    assert foreseen(relevo.exchange(SWITCH.message(**fixed(RIPE))).one("A242")) == (RIPE, None)


def test_a_cut_made_just_before_a_switch_arrived_is_recorded_and_the_switch_reconnects(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(*map(CUT.message, (1, 2, 3)))
    relevo.go_to("2026-12-15")
    for n in (1, 3):
        relevo.act(CUT.id(n), "iniciar_trabajos")
    relevo.go_to(RIPE)
    relevo.exchange(SWITCH.message(1), SWITCH.message(2), PLAIN_SWITCH.message(3))
    assert all("cuadrilla" in relevo.request(one).aviso for one in (CUT.id(), SWITCH.id()))
    assert ("partes" in relevo.request(SWITCH.id(2)).aviso, relevo.request(CUT.id(2)).aviso) == (True, "")
    assert "paralizada" in relevo.refuses(CUT.id(2), "activar")
    relevo.go_to("2026-12-17")
    assert "16/12/2026" in relevo.refuses(CUT.id(), "activar")

    for n in (1, 3):
        relevo.act(CUT.id(n), "activar", fecha=RIPE)
    out, switch = relevo.sent(), relevo.request(SWITCH.id())
    assert [m.kind for m in out if m["cups"] != datos.cups(2)] == ["A344", "A2542", "A344"]
    assert (out.one("A2542")["informationtype"], out.one("A2542")["interventiondate"]) == ("060", "2026-12-21")
    assert (relevo.point(1).estado, switch.aviso, switch.espera) == ("suspendido_impago", "", "reconexion")
    assert due(relevo, SWITCH.id()) == ("2027-01-06", "activacion")
    assert "21/12/2026" in relevo.refuses(SWITCH.id(), "activar", lectura=1)
    assert "21/12/2026" in relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-18")
    relevo.go_to("2026-12-21")
    relevo.act(SWITCH.id(), "activar", lectura=1)
    assert (relevo.point(1).estado, CargoReconexion.objects.get().agente.codigo) == ("en_servicio", NEW.codigo)


def test_a_retailer_that_declined_arrears_is_flagged_if_the_point_is_cut_after_all(relevo):
    SWITCH.start(relevo, disconnectedserviceaccepted="N", **fixed("2026-12-22"))
    relevo.sent()
    update_point(relevo, **SUSPENDED)
    assert ("no asumirlo" in relevo.request(SWITCH.id()).aviso, relevo.sent()) == (True, [])
    assert due(relevo, SWITCH.id()) == ("2026-12-22", "activacion")


@pytest.mark.parametrize("kind", [BAJA, END_OF_CONTRACT], ids=["01", "05"])
def test_an_old_baja_is_not_accepted_because_a_switch_came_and_failed(relevo, kind):
    relevo.gas_points(1)
    relevo.go_to("2026-06-01")
    old = kind.message()
    relevo.go_to("2026-12-03")
    relevo.receive(old, NEW.cambio_simple(1, 1, documentnum=datos.nif(2)))
    assert (relevo.state(kind.id()), relevo.state(PLAIN_ID)) == ("recibida", "rechazada")
    relevo.receive(NEW.cambio_simple(2, 1))
    relevo.act(NEW.id("A1_02", 2), "activar", lectura=10)
    assert relevo.state(kind.id()) == "rechazada"
