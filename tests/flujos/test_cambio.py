"""A switch waits for word of a cut or a baja that may already have been made."""

from atr.models import CargoReconexion
from tests.procesos.gas.cases import DUE, metered
from tests.procesos.kinds import BAJA, CUT, PLAIN_SWITCH, RIPE, SWITCH


def test_a_switch_waits_for_word_of_a_cut_that_was_due_and_may_have_been_made_from_a_printed_order(relevo):
    metered(relevo, 1, 2, 3)
    relevo.receive(*map(CUT.message, (1, 2, 3)))
    relevo.go_to("2026-12-14")
    relevo.receive(PLAIN_SWITCH.message(3))
    assert relevo.request(PLAIN_SWITCH.id(3)).aviso == "" and "activar" not in relevo.request(CUT.id(3)).acciones()
    relevo.go_to(RIPE)
    relevo.exchange(PLAIN_SWITCH.message(1), PLAIN_SWITCH.message(2))
    assert [relevo.state(PLAIN_SWITCH.id(n)) for n in (1, 2, 3)] == ["aceptada", "aceptada", "activada"]
    assert "la orden de cortar" in relevo.request(PLAIN_SWITCH.id()).aviso
    assert "paralizada" in relevo.refuses(CUT.id(), "activar")

    relevo.act(CUT.id(), "activar", fecha=DUE)
    relevo.act(PLAIN_SWITCH.id(2), "activar")
    switch = relevo.request(PLAIN_SWITCH.id())
    assert (relevo.point(1).estado, switch.aviso, switch.espera) == ("suspendido_impago", "", "reconexion")
    assert (relevo.state(CUT.id(2)), CargoReconexion.objects.count()) == ("rechazada_en_campo", 0)


def test_a_switch_is_told_where_to_record_a_baja_that_was_made(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "iniciar_trabajos")
    relevo.receive(SWITCH.message())
    flag = relevo.request(SWITCH.id()).aviso
    assert f"anótelo en {BAJA.id()}" in flag and "anotar_corte" in relevo.request(BAJA.id()).acciones()


def test_a_switch_waits_for_word_of_a_baja_that_was_due_unless_it_needed_no_crew(relevo):
    metered(relevo, 1, 2)
    relevo.receive(BAJA.message(1), BAJA.message(2, motivo="09"))
    relevo.act(BAJA.id(2), "aceptar")
    relevo.go_to(RIPE)
    relevo.exchange(PLAIN_SWITCH.message(1), PLAIN_SWITCH.message(2))
    assert [relevo.state(PLAIN_SWITCH.id(n)) for n in (1, 2)] == ["aceptada", "activada"]
    assert "la orden de dar de baja" in relevo.request(PLAIN_SWITCH.id()).aviso
