"""The day that an activation may take, its notice, and its movement."""

from datetime import date

import pytest
from django.utils import timezone

from atr.models import Restauracion
from maestras.models import Movimiento
from tests.installation import NEW
from tests.procesos.gas.cases import SUSPENDED
from tests.procesos.kinds import (
    BAJA,
    CUT,
    GAS_ALTA,
    MODIFICATION,
    POWER_ALTA,
    RIPE,
    SWITCH,
    SWITCHES,
    WITH_FIELD_WORK,
    due,
    fixed,
    for_each,
)


@for_each(*WITH_FIELD_WORK)
def test_the_activation_must_be_sent_within_one_working_day(relevo, kind):
    kind.start(relevo)
    relevo.go_to("2026-12-23" if kind is CUT else "2026-12-24")
    relevo.act(kind.id(), "activar", **kind.activation)
    assert due(relevo, kind.id()) == ("2026-12-24" if kind is CUT else "2026-12-28", "notificacion")
    relevo.sent()
    assert due(relevo, kind.id()) is None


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


def test_a_movement_has_a_key_to_its_request_and_says_if_it_was_open_in_a_restored_backup(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 2))
    requests = [relevo.request(NEW.id("A1_42", number)) for number in (1, 2)]
    Restauracion.objects.create(momento=timezone.now(), suelos={"atr_solicitud": 10**9}, abiertas=[requests[0].pk])
    for request in requests:
        relevo.act(request.identificador, "activar", lectura=1200)
    marks = Movimiento.objects.order_by("pk").values_list("de_solicitud", "tras_restaurar")
    assert list(marks) == [(requests[0].pk, True), (requests[1].pk, False)]


def test_a_change_promised_for_a_day_takes_that_day_however_late_it_is_typed(relevo):
    kinds = dict(enumerate((*SWITCHES, MODIFICATION, SWITCH), 1))
    relevo.gas_points(*kinds, 6, 7)
    relevo.receive(*(kind.message(n, **fixed("2026-12-11")) for n, kind in kinds.items()), SWITCH.message(6))
    relevo.receive(BAJA.message(7))
    relevo.act(SWITCH.id(5), "iniciar_trabajos")
    relevo.go_to(RIPE)
    requests = [*(kind.id(n) for n, kind in kinds.items()), SWITCH.id(6), BAJA.id(7)]
    for request in requests:
        relevo.act(request, "activar", lectura=1)
    assert [relevo.request(request).fecha_fin.day for request in requests] == [11, 11, 11, 11, 16, 16, 16]
    assert due(relevo, SWITCH.id()) == ("2026-12-14", "notificacion")
    assert (relevo.point(1).contrato.desde, relevo.point(1).lecturas.get().fecha) == (date(2026, 12, 11),) * 2
