"""With the suite's own seeds, the machines find each of these faults once the rule that prevents it is taken out.

It takes about a minute, and so runs only with FUZZ_MENDS=1.
"""

import os

import pytest

from atr.flujos.cese import Cese
from atr.flujos.traspaso import Traspaso
from atr.formatos.datos import NoEntra
from atr.nucleo.acciones import ANADIDAS
from atr.nucleo.catalogo import procesos
from atr.procesos.electricidad.comun import consumidor
from atr.procesos.gas import a1_44
from atr.procesos.gas.comun import inspecciones
from maestras.models import PuntoSuministro
from tests.machines import invariants
from tests.machines.electricity import Electricity
from tests.machines.gas import Gas
from tests.machines.machine import Broken
from tests.machines.test_machines import RUNS, STEPS

pytestmark = pytest.mark.skipif(not os.environ.get("FUZZ_MENDS"), reason="set FUZZ_MENDS=1")


def without(*names):
    """Drops those entries from every process's table of what must still hold."""

    def take_out(monkeypatch):
        dropped = set()
        for process in procesos().values():
            table = getattr(process, "SIGUE_VALIENDO", ())
            named = [(entry, getattr(entry, "guarda", None) or entry.causa) for entry in table]
            kept = [entry for entry, rule in named if rule.__name__ not in names]
            if len(kept) < len(table):
                monkeypatch.setattr(process, "SIGUE_VALIENDO", kept)
                dropped |= {rule.__name__ for _, rule in named}
        assert dropped >= set(names)

    return take_out


def replaced(owner, name, function=lambda *arguments: None):
    return lambda monkeypatch: monkeypatch.setattr(owner, name, function)


def together(*ways):
    return lambda monkeypatch: [take_out(monkeypatch) for take_out in ways]


def only_while_open(transfer, t, answer):
    if not transfer.abierta:
        raise NoEntra("Ya no está en curso.")


WRONG_CUT = invariants.no_supply_is_cut_that_is_protected_paid_or_annulled_in_time.__name__
# The fault, what brings it back, and the invariant that it breaks.
FAULTS = {
    "an annulment that came in time is denied": (replaced(Cese, "exigir_que_pueda_haber_empezado"), WRONG_CUT),
    "a cut starts before its day": (without("llegado_su_dia"), WRONG_CUT),
    "a supply that was declared essential is cut": (without("declarado_protegido"), WRONG_CUT),
    "a supply whose billing is claimed is cut": (without("facturacion_reclamada"), WRONG_CUT),
    "a baja goes ahead after its transfer is accepted": (
        replaced(Traspaso, "exigir_que_admita_respuesta", only_while_open),
        WRONG_CUT,
    ),
    "a request activates over a cut that is not yet typed": (
        without("sin_desconectar"),
        invariants.nothing_ends_by_itself_while_a_crew_may_have_cut.__name__,
    ),
    "a cut that was made cannot be recorded": (
        lambda monkeypatch: monkeypatch.delitem(ANADIDAS, "anotar_corte"),
        "a_disconnection_that_was_made_can_be_recorded",
    ),
    "a disqualified retailer gains a point": (
        without("comercializador_activo"),
        invariants.a_request_that_no_longer_stands_is_not_activated.__name__,
    ),
    "a power is activated above a lowered maximum": (
        without("potencia_admisible"),
        invariants.a_request_that_no_longer_stands_is_not_activated.__name__,
    ),
    "a request outlives its contract": (
        without("con_contrato"),
        invariants.nothing_outlives_what_it_depends_on.__name__,
    ),
    "a former retailer gets the next one's reading": (
        together(without("sigue_siendo_suyo"), replaced(a1_44, "_era_su_punto", lambda order, day: True)),
        invariants.no_retailer_learns_of_another.__name__,
    ),
    "a late activation reports a later meter": (
        replaced(PuntoSuministro, "contador_del", lambda point, day, position=1: point.contador_en(position)),
        invariants.an_activation_tells_the_registers_facts_of_its_own_day.__name__,
    ),
    "a baja is dated before a later cut": (
        without("sin_cambios_posteriores"),
        invariants.the_register_tells_one_story.__name__,
    ),
    "a failed visit counts as an inspection, or gas is turned on with defects": (
        replaced(inspecciones, "exigir_que_se_pueda_anotar"),
        invariants.gas_is_turned_on_only_after_an_inspection_with_no_critical_defect.__name__,
    ),
    "the consumer is not told that a switch failed": (
        replaced(consumidor, "avisar_del_fallo"),
        invariants.the_outgoing_retailer_hears_all_that_the_incoming_one_does.__name__,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_machines_find_the_fault(relevo, monkeypatch, fault):
    take_out, invariant = FAULTS[fault]
    take_out(monkeypatch)
    with pytest.raises(Broken) as broken:
        for seed in range(RUNS):
            for machine in (Gas, Electricity):
                machine(relevo, seed).run(STEPS)
    assert broken.value.invariant == invariant
