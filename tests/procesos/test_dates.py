"""Foreseen dates and limits. Today is Thursday 3 December; the 7th, 8th and 25th are holidays."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from tests.installation import NEW
from tests.procesos.kinds import (
    BAJA,
    CLAIM,
    CUT,
    GAS_ALTA,
    POWER_ALTA,
    RIPE,
    SWITCH,
    WITH_FIELD_WORK,
    add_holiday,
    due,
    fixed,
    for_each,
    foreseen,
    reason,
)

SUSPENDED = {"estado": "suspendido_impago"}
SENT_ON_TUESDAY = replace(NEW, dia=date(2026, 12, 1))


@pytest.mark.parametrize(
    ("fields", "point", "day", "why", "limit"),
    [
        ({}, {}, "2026-12-04", None, "2026-12-24"),
        ({"reqtransferdate": "2020-01-01"}, {}, "2026-12-04", None, "2026-12-24"),
        (fixed("2026-12-03"), {}, "2026-12-03", None, "2026-12-03"),
        (fixed("2026-12-27"), {}, "2026-12-27", None, "2026-12-27"),
        (fixed("2026-12-10+14:00"), {}, "2026-12-10", None, "2026-12-10"),
        ({"modeffectdate": "01"}, {}, "2026-12-11", None, "2026-12-11"),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2027-01-20"}, "2027-01-20", None, "2027-01-20"),
        ({"modeffectdate": "02"}, {}, "2026-12-04", "04", "2026-12-24"),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2026-12-02"}, "2026-12-04", "04", "2026-12-24"),
        ({}, SUSPENDED, "2026-12-09", "15", "2026-12-24"),
        (fixed("2026-12-04"), SUSPENDED, "2026-12-09", "15", "2026-12-09"),
        (fixed("2026-12-10"), SUSPENDED, "2026-12-10", None, "2026-12-10"),
    ],
)
def test_a_switch_is_foreseen_and_limited_by_its_mode(relevo, fields, point, day, why, limit):
    relevo.gas_points(1, **point)
    out = relevo.exchange(SWITCH.message(**fields))
    assert foreseen(out.one("A242")) == (day, why)
    assert out.one("A2S42")["foreseentransferdate"] == day
    assert due(relevo, SWITCH.id()) == (limit, "activacion")


@pytest.mark.parametrize(("today", "day"), [("2026-12-11", "2026-12-21"), ("2026-12-21", "2027-01-01")])
def test_the_next_1st_11th_or_21st_is_never_today(relevo, today, day):
    relevo.go_to(today)
    assert relevo.request(SWITCH.start(relevo, modeffectdate="01")).fecha_prevista.isoformat() == day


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


@pytest.mark.parametrize(
    ("today", "hour", "day"),
    [
        ("2026-12-14", "23:59", "2026-12-16"),
        # Sunday 28 March has 23 hours, so 48 of them end on Tuesday.
        ("2027-03-27", "23:30", "2027-03-30"),
        # Sunday 25 October has 25, so they end on Monday.
        ("2026-10-25", "00:30", "2026-10-26"),
    ],
)
def test_a_reconnection_counts_48_real_hours(relevo, today, hour, day):
    relevo.go_to(today, hour)
    relevo.gas_points(1, **SUSPENDED)
    assert relevo.exchange(SWITCH.message()).one("A242")["foreseentransferdate"] == day


@pytest.mark.parametrize(
    ("fields", "point", "day", "why"),
    [
        ({}, {}, "2026-12-15", None),
        (fixed("2026-12-14", "reqcanceldate"), {}, "2026-12-15", "16"),
        (fixed("2026-12-15", "reqcanceldate"), {}, "2026-12-15", None),
        (fixed("2026-12-28", "reqcanceldate"), {}, "2026-12-28", None),
        ({"modeffectdate": "01"}, {}, "2026-12-21", None),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2027-01-20"}, "2027-01-20", None),
        ({"modeffectdate": "02"}, {"proxima_lectura": "2026-12-10"}, "2026-12-15", "16"),
        ({"modeffectdate": "02"}, {}, "2026-12-15", "04"),
    ],
)
def test_a_baja_is_never_foreseen_inside_its_notice(relevo, fields, point, day, why):
    relevo.gas_points(1, **point)
    assert foreseen(relevo.exchange(BAJA.message(**fields)).one("A204")) == (day, why)
    assert due(relevo, BAJA.id()) == (day, "activacion")


@pytest.mark.parametrize(
    ("kind", "limit"), [*((kind, "2026-12-15") for kind in (SWITCH, GAS_ALTA, BAJA, CUT)), (POWER_ALTA, "2026-12-14")]
)
def test_the_limit_to_answer_runs_from_reception_and_closes_with_the_decision(relevo, kind, limit):
    relevo.configure(revision_manual=[kind.code])
    assert due(relevo, kind.start(relevo)) == (limit, "respuesta")
    relevo.go_to("2026-12-10")
    relevo.act(kind.id(), "aceptar")
    request = relevo.request(kind.id())
    assert (request.plazo, request.limite_respuesta.isoformat()) == ("activacion", limit)


def test_limits_run_from_the_stated_reception_and_not_from_the_import(relevo):
    relevo.gas_points(1, 2)
    monday = replace(NEW, dia=date(2026, 11, 30))
    messages = monday.cambio(1, 1), monday.cambio(2, 2, **fixed("2026-12-31"))
    relevo.receive(*messages, received=datetime(2026, 11, 30, 9, tzinfo=UTC))
    assert due(relevo, SWITCH.id()) == ("2026-12-21", "activacion")
    assert reason(relevo.sent()[-1]) == "R94"


@pytest.mark.parametrize(("region", "today", "limit"), [("MD", "04", "2026-12-25"), ("CN", "03", "2026-12-24")])
def test_the_day_is_the_one_in_the_distributors_zone(relevo, region, today, limit):
    relevo.configure(comunidad=region)
    relevo.go_to("2026-12-04", "00:30")
    assert due(relevo, SWITCH.start(relevo)) == (limit, "activacion")
    assert relevo.sent().one("A242")["responsedate"] == f"2026-12-{today}"


def test_the_headers_date_is_read_in_the_distributors_zone(relevo):
    relevo.gas_points(1)
    message = replace(NEW, dia=date(2026, 12, 2)).cambio(1, 1, **fixed("2026-12-02"))
    answer = relevo.exchange(message.replace(b"<communicationshour>08:30:00", b"<communicationshour>23:30:00Z"))[0]
    assert reason(answer) == "R08"
    assert "03/12/2026" in answer["resultreasondesc"]


@for_each(*WITH_FIELD_WORK)
def test_the_activation_must_be_sent_within_one_working_day(relevo, kind):
    kind.start(relevo)
    relevo.go_to("2026-12-23" if kind is CUT else "2026-12-24")
    relevo.act(kind.id(), "activar", **kind.activation)
    assert due(relevo, kind.id()) == ("2026-12-24" if kind is CUT else "2026-12-28", "notificacion")
    relevo.sent()
    assert due(relevo, kind.id()) is None


def test_editing_a_holiday_moves_the_open_limits_that_count_working_days(relevo):
    relevo.configure(revision_manual=["A1_04"])
    ids = [kind.start(relevo, n) for n, kind in enumerate((BAJA, GAS_ALTA, POWER_ALTA, CLAIM, SWITCH, CUT), 1)]
    relevo.receive(CUT.annulment(6))
    add_holiday("2026-12-10")
    assert [due(relevo, one)[0][5:] for one in ids] == ["12-16", "12-16", "12-15", "12-30", "12-24", "12-16"]
    assert due(relevo, CUT.annulment_id(6)) == ("2026-12-16", "respuesta")
    assert "15/12/2026 al 16/12/2026" in relevo.request(ids[0]).eventos.last().detalle

    Festivo.objects.filter(fecha="2026-12-10").delete()
    calendario_cambiado.send(sender=None)
    assert due(relevo, ids[0]) == ("2026-12-15", "respuesta")


def test_editing_a_holiday_leaves_closed_limits_and_announced_dates_alone(relevo):
    GAS_ALTA.start(relevo)
    add_holiday("2026-12-04")
    request = relevo.request(GAS_ALTA.id())
    assert (request.limite_respuesta, request.fecha_prevista) == (date(2026, 12, 15), date(2026, 12, 10))


@for_each(*WITH_FIELD_WORK)
def test_an_activation_is_never_dated_in_the_future_nor_before_the_acceptance(relevo, kind):
    kind.start(relevo)
    relevo.go_to(RIPE)
    assert "futura" in relevo.refuses(kind.id(), "activar", fecha="2026-12-17", **kind.activation)
    assert "aceptación" in relevo.refuses(kind.id(), "activar", fecha="2026-12-02", **kind.activation)
    hour = {"hora": "09:15"} if kind is GAS_ALTA else {}
    relevo.act(kind.id(), "activar", fecha="15/12/2026", **kind.activation | hour)
    assert relevo.request(kind.id()).fecha_fin == date(2026, 12, 15)


@pytest.mark.parametrize(
    ("kind", "fields"), [(SWITCH, {}), (GAS_ALTA, {}), (POWER_ALTA, {}), (CUT, {"operacion": "A10005"})]
)
def test_as_soon_as_possible_and_work_orders_may_come_early(relevo, kind, fields):
    relevo.act(kind.start(relevo, **fields), "activar", **kind.activation)
    request = relevo.request(kind.id())
    assert request.fecha_fin < request.fecha_prevista


@pytest.mark.parametrize(
    ("kind", "fields", "point"),
    [
        (SWITCH, fixed("2026-12-04"), {}),
        (SWITCH, {"modeffectdate": "01"}, {}),
        (SWITCH, {}, SUSPENDED),
        (GAS_ALTA, fixed("2026-12-04", "reqactivationdate"), {}),
        (GAS_ALTA, {}, {"estado": "scr", "fecha_fin_infraestructura": "2026-12-04"}),
        (POWER_ALTA, {"DatosSolicitud": {"IndActivacion": "F", "FechaPrevistaAccion": "2026-12-04"}}, {}),
        (BAJA, {}, {}),
        (CUT, {}, {}),
    ],
)
def test_nothing_else_comes_before_its_foreseen_date(relevo, kind, fields, point):
    kind.load(relevo, 1, **point)
    relevo.receive(kind.message(**fields))
    assert "fecha prevista" in relevo.refuses(kind.id(), "activar", **kind.activation)
