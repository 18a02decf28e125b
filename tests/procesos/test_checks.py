"""How checks are run and reported. A new process fails here until its checks have cases."""

from atr.nucleo.catalogo import procesos
from maestras.tablas.codigos import Codigos
from tests.procesos.gas.comun.test_reglas import ORDER as GAS_ORDER
from tests.procesos.kinds import POWER_ANNULMENTS, left_out


def test_no_process_has_checks_without_cases():
    # Annulments and claims have tests of this kind, and a transfer has no checks.
    covered = {*GAS_ORDER, "A1_03", "A1_46", *POWER_ANNULMENTS.values(), "A1_48", "R1", "A13_50"}
    assert left_out(covered, "COMPROBACIONES") == set()


def test_staff_can_choose_every_code_that_a_check_gives(relevo):
    for code, model in procesos().items():
        if model.PASOS.aceptar:
            offered = dict(Codigos().opciones(f"rechazo_{model.SECTOR}", code))
            assert {check for check, _ in model.COMPROBACIONES} <= offered.keys(), code
