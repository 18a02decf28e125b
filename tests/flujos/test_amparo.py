"""What stops a crew from taking a supply away, and what it must let through."""

import pytest

from atr.demo import datos
from atr.explotacion.reanudacion import reanudar
from atr.nucleo import silencio
from tests.flujos.cases import POWER_CUT, listed
from tests.installation import OLD
from tests.procesos.kinds import BAJA, CUT, RIPE, reopening, update_point


@pytest.mark.parametrize("kind", [CUT, BAJA, POWER_CUT], ids=lambda kind: kind.code)
def test_no_crew_goes_to_disconnect_until_reanudar_but_what_was_done_is_recorded(relevo, kind):
    pending, made = kind.start(relevo), kind.start(relevo, 2)
    relevo.go_to(RIPE)
    silencio.callar(por_restauracion=True)
    assert listed(RIPE) == [] and "reanudar" in relevo.refuses(pending, "iniciar_trabajos")
    relevo.act(made, "activar", **kind.activation)
    reanudar(actor="tests")
    assert listed(RIPE) == [pending]


def test_a_reopening_does_not_wait(relevo):
    relevo.gas_points(1, estado="suspendido_impago")
    relevo.receive(reopening(1))
    silencio.callar()
    assert listed(RIPE) == [CUT.id()]


@pytest.mark.parametrize(("kind", "fields"), [(CUT, {}), (BAJA, {"motivo": "02"})], ids=["cut", "baja"])
def test_nobody_goes_to_cut_a_point_that_has_become_essential_changed_holder_or_lost_its_contract(relevo, kind, fields):
    changes = {
        "R90": {"esencial": "1"},
        "titular": {"titular_documento": datos.nif(9)},
        "Contrato terminado": {"estado": "baja"},
    }
    relevo.gas_points(1, 2, 3)
    relevo.receive(*(kind.message(n, **fields) for n in (1, 2, 3)))
    relevo.go_to(RIPE)
    for n, (rule, columns) in enumerate(changes.items(), 1):
        update_point(relevo, n, **columns)
        assert rule in relevo.refuses(kind.id(n), "iniciar_trabajos")
        assert rule in relevo.refuses(kind.id(n), "activar", lectura=1)


def test_an_essential_supply_is_still_closed_for_safety_on_any_day_or_ended_by_its_holder(relevo):
    relevo.gas_points(1, 2, esencial="1")
    relevo.receive(OLD.actuacion(1, 1, "A10007"), BAJA.message(2))
    relevo.go_to("2026-12-24")
    relevo.act(CUT.id(), "activar")
    relevo.act(BAJA.id(2), "activar", lectura=1)
    assert [relevo.point(n).estado for n in (1, 2)] == ["cortado", "baja"]


def test_no_crew_starts_a_cut_on_a_barred_day(relevo):
    CUT.start(relevo)
    relevo.go_to("2026-12-18")
    assert "día inhábil, o su víspera" in relevo.refuses(CUT.id(), "iniciar_trabajos")
    relevo.go_to("2026-12-21")
    relevo.act(CUT.id(), "iniciar_trabajos")
