"""The foreseen date: Relevo's, staff's, and how the point's holidays move it."""

from dataclasses import replace
from datetime import date

import pytest

from tests.flujos.cases import MADRID, TOLEDO, for_each_cut, holidays, listed
from tests.installation import NEW
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    GAS_ALTA,
    HOLDER_SWITCH,
    MODIFICATION,
    PLAIN_SWITCH,
    POWER_ALTA,
    SWITCH,
    WITH_FIELD_WORK,
    due,
    fixed,
    for_each,
    foreseen,
    reopening,
    update_point,
)

SENT_ON_TUESDAY = replace(NEW, dia=date(2026, 12, 1))


@pytest.fixture
def review(relevo):
    relevo.configure(revision_manual=[kind.code for kind in (*WITH_FIELD_WORK, CLAIM)])


def start_in_toledo(relevo, kind, n=1):
    town = TOLEDO if kind.code in ("B1", "A3") else "1685"
    kind.load(relevo, n, provincia="45", municipio=town, codigo_postal="45001")
    relevo.receive(kind.message(n))
    return kind.id(n)


def foreseen_day(relevo, request_id):
    return relevo.request(request_id).fecha_prevista.isoformat()


@for_each_cut
def test_a_towns_holiday_bars_its_own_cuts_and_moves_no_legal_limit(relevo, kind):
    holidays("2026-12-15", municipio=TOLEDO)
    there, here = start_in_toledo(relevo, kind), kind.start(relevo, 2)
    assert foreseen_day(relevo, there) == "2026-12-16" > foreseen_day(relevo, here)
    assert due(relevo, CLAIM.start(relevo, 3))[0] == "2026-12-29"


def test_a_cut_follows_the_comunidad_of_its_province(relevo):
    relevo.go_to("2027-05-19")
    there, here = start_in_toledo(relevo, CUT), CUT.start(relevo, 2)
    assert (foreseen_day(relevo, here), foreseen_day(relevo, there)) == ("2027-05-27", "2027-06-01")


@for_each_cut
def test_a_new_holiday_moves_a_cuts_first_foreseen_and_last_day(relevo, kind):
    cut = kind.start(relevo)
    relevo.sent()
    holidays("2026-12-15", "2026-12-16", municipio=MADRID)
    request = relevo.request(cut)
    assert {request.fecha_minima, request.fecha_prevista, request.vence} == {date(2026, 12, 17)}
    assert [one["interventiondate"] for one in relevo.sent()] == ([] if kind.code == "B1" else ["2026-12-17"])
    relevo.go_to("2026-12-17")
    relevo.act(cut, "activar", **kind.activation)


def test_a_new_holiday_inside_a_cuts_notice_does_not_shorten_it(relevo):
    cut = CUT.start(relevo)
    holidays("2026-12-10")
    assert foreseen_day(relevo, cut) == "2026-12-16"


def test_a_cut_moves_when_it_resumes_or_its_point_proves_to_be_elsewhere(relevo):
    paralysed, misplaced = CUT.start(relevo), CUT.start(relevo, 2)
    relevo.receive(SWITCH.message())
    holidays("2026-12-15", municipio=TOLEDO)
    for n in (1, 2):
        update_point(relevo, n, provincia="45", municipio="1685", codigo_postal="45001")
    assert (foreseen_day(relevo, paralysed), foreseen_day(relevo, misplaced)) == ("2026-12-15", "2026-12-16")
    relevo.act(SWITCH.id(), "rechazar_en_campo", **SWITCH.field_rejection)
    assert foreseen_day(relevo, paralysed) == "2026-12-16"


def test_a_cut_made_on_a_day_that_was_barred_only_afterwards_is_recorded(relevo):
    cut = CUT.start(relevo)
    relevo.go_to("2026-12-15", "13:00")
    holidays("2026-12-16", municipio=MADRID)
    assert foreseen_day(relevo, cut) == "2026-12-17" and "cuadrilla" in relevo.request(cut).aviso
    assert listed("2026-12-15") == [] and "víspera" in relevo.refuses(cut, "activar")
    relevo.act(cut, "activar", fecha="2026-12-15")
    assert relevo.point(1).suspendido


@pytest.mark.parametrize(("kind", "day"), [(GAS_ALTA, 10), (POWER_ALTA, 10), (BAJA, 15)], ids=["A138", "A3", "A104"])
def test_a_visit_avoids_its_towns_holiday_whenever_that_is_entered(relevo, kind, day):
    before, elsewhere = start_in_toledo(relevo, kind), kind.start(relevo, 2)
    holidays(f"2026-12-{day}", municipio=TOLEDO)
    after = start_in_toledo(relevo, kind, 3)
    assert [int(foreseen_day(relevo, one)[-2:]) for one in (before, after, elsewhere)] == [day + 1, day + 1, day]


def test_a_visit_comes_forward_rather_than_miss_its_legal_limit(relevo):
    holidays("2026-12-10", "2026-12-11", "2026-12-14", municipio=TOLEDO)
    alta = start_in_toledo(relevo, POWER_ALTA)
    assert (foreseen_day(relevo, alta), due(relevo, alta)[0]) == ("2026-12-09", "2026-12-14")


def test_no_holiday_moves_a_date_that_was_asked_for_a_change_on_paper_or_a_reopening(relevo):
    relevo.gas_points(3, estado="suspendido_impago")
    relevo.receive(reopening(3, 3))
    ids = [GAS_ALTA.start(relevo, **fixed("2026-12-10", "reqactivationdate")), SWITCH.start(relevo, 2), CUT.id(3)]
    holidays("2026-12-03", "2026-12-04", "2026-12-10", municipio=MADRID)
    assert [foreseen_day(relevo, one) for one in ids] == ["2026-12-10", "2026-12-04", "2026-12-03"]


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


@for_each(SWITCH, MODIFICATION, GAS_ALTA, BAJA, CUT)
def test_the_wrong_year_is_refused_wherever_a_date_is_typed(relevo, kind):
    relevo.configure(revision_manual=[kind.code])
    request = kind.start(relevo)
    for day, cause in (("2027-12-15", "Revise el año"), ("2025-12-15", "pasado")):
        assert cause in relevo.refuses(request, "aceptar", fecha=day)
    relevo.act(request, "aceptar")
    for action, motive in (("comunicar", "060"), ("comunicar", "050"), ("abrir_incidencia", "031")):
        assert "03/03/2027" in relevo.refuses(request, action, motivo=motive, fecha="2027-03-04")
        assert "fecha" in relevo.refuses(request, action, motivo=motive, fecha="2026-12-02").lower()

    # One that is let in can be taken back.
    relevo.act(request, "comunicar", motivo="060", fecha="2027-03-03")
    relevo.act(request, "comunicar", motivo="060", fecha="2026-12-15")
    relevo.go_to("2026-12-15")
    relevo.act(request, "activar", **kind.activation)


def test_a_date_given_on_accepting_lies_between_the_one_asked_for_and_the_legal_limit(relevo):
    relevo.configure(revision_manual=["A1_02", "A1_41", "A1_05", "A1_04"])
    relevo.gas_points(1, 2, 3, 4, 5)
    asked = fixed("2026-12-10")
    relevo.receive(HOLDER_SWITCH.message(1, **asked), MODIFICATION.message(2, **asked), PLAIN_SWITCH.message(3))
    relevo.receive(
        PLAIN_SWITCH.message(4, **fixed("2026-12-30")), BAJA.message(5, **fixed("2026-12-22", "reqcanceldate"))
    )
    for request in (HOLDER_SWITCH.id(1), MODIFICATION.id(2)):
        assert "10/12/2026" in relevo.refuses(request, "aceptar", fecha="2026-12-09")
        assert "24/12/2026" in relevo.refuses(request, "aceptar", fecha="2026-12-25")
        relevo.act(request, "aceptar", fecha="2026-12-14")
        assert due(relevo, request) == ("2026-12-14", "activacion")
        assert "10/12/2026" in relevo.refuses(request, "comunicar", motivo="060", fecha="2026-12-09")
        relevo.act(request, "comunicar", motivo="060", fecha="2026-12-10")
    relevo.act(PLAIN_SWITCH.id(3), "aceptar", fecha="2026-12-03")
    assert "30/12/2026" in relevo.refuses(PLAIN_SWITCH.id(4), "aceptar", fecha="2026-12-31")
    relevo.act(PLAIN_SWITCH.id(4), "aceptar", fecha="2026-12-30")
    assert "22/12/2026" in relevo.refuses(BAJA.id(5), "aceptar", fecha="2026-12-21")
    told = [foreseen(message) for message in relevo.sent() if message.kind in ("A241", "A205", "A202")]
    assert told == [("2026-12-14", "04"), ("2026-12-14", "04"), ("2026-12-03", "04"), ("2026-12-30", None)]


def test_a_date_that_passed_on_the_way_becomes_as_soon_as_possible(relevo):
    relevo.gas_points(1)
    relevo.free_gas_points(2)
    relevo.power_points(3)
    out = relevo.exchange(
        SENT_ON_TUESDAY.cambio(1, 1, **fixed("2026-12-01")),
        SENT_ON_TUESDAY.alta_de_gas(2, 2, **fixed("2026-12-02", "reqactivationdate")),
        SENT_ON_TUESDAY.alta_electrica(
            3, 3, DatosSolicitud={"IndActivacion": "F", "FechaPrevistaAccion": "2026-12-02"}
        ),
    )
    assert foreseen(out.one("A242")) == ("2026-12-04", "04")
    assert due(relevo, SWITCH.id()) == ("2026-12-24", "activacion")
    assert foreseen(out.one("A238")) == ("2026-12-10", "04")
    assert out.one("02 AceptacionAlta")["FechaActivacionPrevista"] == "2026-12-10"


@for_each(BAJA, CUT)
def test_a_switch_is_not_put_off_past_what_it_paralyses(relevo, kind):
    other = kind.start(relevo)
    relevo.receive(SWITCH.message())
    day = relevo.request(other).fecha_prevista
    refusal = relevo.refuses(SWITCH.id(), "comunicar", motivo="060", fecha="2026-12-16")
    assert f"no puede pasar del {day:%d/%m/%Y}" in refusal
    relevo.act(SWITCH.id(), "comunicar", motivo="060", fecha=day)
