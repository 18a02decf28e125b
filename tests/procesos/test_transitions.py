"""Every transition really happens. A new one, or a new process, fails here until it is given a way to."""

from functools import partial

import pytest

from atr.demo import datos
from atr.models import Estado, Evento
from atr.nucleo.acciones import transiciones
from atr.nucleo.catalogo import procesos
from atr.nucleo.diagramas import aristas, maquinas
from tests.procesos.electricidad import walks as power
from tests.procesos.kinds import (
    ANNULS,
    BAJA,
    SWITCH,
)
from tests.procesos.walks import (
    WALKED,
    Walk,
    numbered,
    walk_annulments,
    walk_direct_claims,
    walk_requests,
    walk_transfers,
)

WALKS = {
    **{kind.code: partial(walk_requests, kind=kind) for kind in WALKED},
    **{code: partial(walk_annulments, kind=kind) for code, kind in ANNULS.items()},
    "A13_50": walk_transfers,
    "B1": power.walk_b1,
    "B1_03": power.walk_b1_03,
    "B2": power.walk_b2,
    "RD": walk_direct_claims,
    "T1": power.walk_t1,
    "W1": power.walk_w1,
}


@pytest.mark.parametrize("code", procesos())
def test_every_transition_happens_and_is_recorded(relevo, code):
    assert code in WALKS, "give the process a walk"
    WALKS[code](relevo)
    declared = transiciones(procesos()[code])
    steps = Evento.objects.filter(solicitud__proceso=code, accion__in={one.name for one in declared})
    ran = set(steps.values_list("antes", "accion", "despues"))
    assert set(aristas(procesos()[code])) <= ran
    # The walks follow the diagram, so this does not trust it: no step is left from a state that was reached.
    reached = {Estado.RECIBIDA, *(after for _, _, after in ran)}
    assert {(one.source, one.name) for one in declared if one.source in reached} == {edge[:2] for edge in ran}


def test_every_transition_of_an_incidence_happens(relevo):
    walked = set()
    for n, (source, name, _) in numbered(relevo, SWITCH, aristas(maquinas()["incidencia"])):
        walk = Walk(relevo, SWITCH, n)
        walk.follow("aceptada", "abrir_incidencia", "en_incidencia")
        if source == "respondida":
            relevo.receive(SWITCH.reply("01", n))
        if name == "responder":
            relevo.receive(SWITCH.reply("02", n))
        else:
            walk.fire(f"{name}_incidencia")
        walked.add((source, name, relevo.request(walk.id).incidencias.get().estado))
    assert walked == set(aristas(maquinas()["incidencia"]))


def test_a_diagram_leaves_out_the_states_that_its_process_cannot_reach():
    def states(code):
        return {edge.destino for edge in aristas(procesos()[code])}

    assert Estado.PARALIZADA in states(BAJA.code) - states(SWITCH.code)
    assert states("A13_50") == {"aceptada", "paralizada", "activada", "rechazada", "anulada"}


def test_a_finished_request_offers_no_action(relevo):
    SWITCH.start(relevo, documentnum=datos.nif(2))
    assert relevo.request(SWITCH.id()).acciones() == {}
    assert "Rechazada" in relevo.refuses(SWITCH.id(), "aceptar")
