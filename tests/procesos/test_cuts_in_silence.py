"""A restored or moved installation may lack the payment, or the annulment, of a cut that came with it."""

import pytest

from atr.explotacion.reanudacion import reanudar
from atr.nucleo import silencio
from tests.procesos.kinds import BAJA, CUT, RIPE, reopening
from tests.procesos.test_holidays import POWER_CUT, listed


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
