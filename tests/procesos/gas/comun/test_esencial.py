import pytest

from atr.demo import datos
from tests.installation import NEW, OLD
from tests.procesos.gas.cases import metered
from tests.procesos.gas.comun.test_inspecciones import flags
from tests.procesos.kinds import RIPE


@pytest.mark.parametrize("process", ["A1_41", "A1_05"])
def test_a_new_holder_who_is_silent_on_an_essential_supply_keeps_it_and_staff_are_told(relevo, process):
    metered(relevo, 1, esencial="3")
    metered(relevo, 2)
    who, write = (NEW, NEW.cambio_con_modificacion) if process == "A1_41" else (OLD, OLD.modificacion)
    relevo.receive(write(1, 1), write(2, 2))
    assert [flags(relevo, who.id(process, n)) for n in (1, 2)] == [["esencial_sin_declarar"], []]
    relevo.go_to(RIPE)
    relevo.act(who.id(process, 1), "activar")
    contract = relevo.point(1).contrato
    assert (contract.titular_documento, contract.esencial) == (datos.nif(2), "3")
