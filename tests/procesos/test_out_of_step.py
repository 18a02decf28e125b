"""What happens in one order and reaches Relevo in another."""

import os
import time
from contextlib import nullcontext
from unittest.mock import patch

from django.utils import timezone

from atr.buzon import carpetas, entrada
from atr.demo import datos
from atr.explotacion.ronda import hacer_ronda
from atr.listados import partes
from atr.models import CargoReconexion
from tests.installation import OLD
from tests.procesos.kinds import BAJA, CUT, END_OF_CONTRACT, PLAIN_SWITCH, RIPE, SWITCH, refusal, reopening, transfer
from tests.procesos.test_without_a_clerk import FRIDAY, metered

# The cut's foreseen date.
DUE = "2026-12-15"

# Crews


def test_a_switch_waits_for_word_of_a_cut_that_was_due_and_may_have_been_made_from_a_printed_order(relevo):
    metered(relevo, 1, 2, 3)
    relevo.receive(*map(CUT.message, (1, 2, 3)))
    relevo.go_to("2026-12-14")
    relevo.receive(PLAIN_SWITCH.message(3))
    assert relevo.request(PLAIN_SWITCH.id(3)).aviso == "" and "activar" not in relevo.request(CUT.id(3)).acciones()
    relevo.go_to(RIPE)
    relevo.exchange(PLAIN_SWITCH.message(1), PLAIN_SWITCH.message(2))
    assert [relevo.state(PLAIN_SWITCH.id(n)) for n in (1, 2, 3)] == ["aceptada", "aceptada", "activada"]
    assert "ya se hizo" in relevo.request(PLAIN_SWITCH.id()).aviso
    assert "paralizada" in relevo.refuses(CUT.id(), "activar")

    relevo.act(CUT.id(), "activar", fecha=DUE)
    relevo.act(PLAIN_SWITCH.id(2), "activar")
    switch = relevo.request(PLAIN_SWITCH.id())
    assert (relevo.point(1).estado, switch.aviso, switch.espera) == ("suspendido_impago", "", "reconexion")
    assert (relevo.state(CUT.id(2)), CargoReconexion.objects.count()) == ("rechazada_en_campo", 0)


def test_a_switch_is_not_told_to_record_a_baja_that_cannot_be_recorded(relevo):
    BAJA.start(relevo)
    relevo.go_to(RIPE)
    relevo.act(BAJA.id(), "iniciar_trabajos")
    relevo.receive(SWITCH.message())
    flag = relevo.request(SWITCH.id()).aviso
    assert "reabrirlo" in flag and "anótelo" not in flag


def test_a_switch_waits_for_word_of_a_baja_that_was_due_unless_it_needed_no_crew(relevo):
    metered(relevo, 1, 2)
    relevo.receive(BAJA.message(1), BAJA.message(2, motivo="09"))
    relevo.act(BAJA.id(2), "aceptar")
    relevo.go_to(RIPE)
    relevo.exchange(PLAIN_SWITCH.message(1), PLAIN_SWITCH.message(2))
    assert [relevo.state(PLAIN_SWITCH.id(n)) for n in (1, 2)] == ["aceptada", "activada"]
    assert "La baja de este suministro ya estaba en los partes" in relevo.request(PLAIN_SWITCH.id()).aviso


def test_no_crew_starts_a_cut_on_a_barred_day(relevo):
    CUT.start(relevo)
    relevo.go_to("2026-12-18")
    assert "día inhábil, o su víspera" in relevo.refuses(CUT.id(), "iniciar_trabajos")
    relevo.go_to("2026-12-21")
    relevo.act(CUT.id(), "iniciar_trabajos")


def test_a_transfer_offered_again_waits_for_the_crew_that_left_for_its_baja(relevo):
    metered(relevo, 1)
    relevo.receive(END_OF_CONTRACT.message())
    relevo.receive(refusal())
    relevo.go_to(DUE)
    relevo.act(BAJA.id(), "iniciar_trabajos")
    relevo.act(transfer().identificador, "ofrecer_de_nuevo")
    relevo.go_to(RIPE)
    relevo.sent()
    assert (transfer().estado, "cuadrilla" in transfer().aviso) == ("aceptada", True)
    relevo.act(transfer().identificador, "activar")
    assert relevo.state(BAJA.id()) == "rechazada_en_campo"


def test_no_crew_is_sent_to_a_baja_that_keeps_the_supply(relevo):
    relevo.gas_points(1, 2)
    relevo.receive(BAJA.message(1, motivo="09"), BAJA.message(2))
    relevo.act(BAJA.id(1), "aceptar")
    relevo.go_to(RIPE)
    assert [one.identificador for one in partes.del_dia(timezone.localdate())] == [BAJA.id(2)]


def test_a_reopening_typed_late_does_not_end_a_closure_made_after_it(relevo):
    # The reopening, the closure, and the state in which the crews have left the point.
    cases = {1: ("A10002", "A10011", "suspendido_impago"), 2: ("A10001", "A10010", "cortado")}
    relevo.gas_points(*cases, 3)
    for n, (opens, closes, state) in cases.items():
        relevo.go_to("2026-12-03")
        relevo.receive(reopening(10 + n, n, opens), OLD.actuacion(20 + n, n, closes))
        relevo.go_to(RIPE)
        relevo.act(CUT.id(20 + n), "activar")
        relevo.act(CUT.id(10 + n), "activar", fecha=FRIDAY)
        assert relevo.point(n).estado == state
    # A later closure for another cause leaves it its own effect.
    relevo.go_to("2026-12-03")
    relevo.gas_points(3, estado="suspendido_impago")
    relevo.receive(reopening(13, 3), OLD.actuacion(23, 3, "A10010"))
    relevo.go_to(RIPE)
    relevo.act(CUT.id(23), "activar")
    relevo.act(CUT.id(13), "activar", fecha=FRIDAY)
    assert (relevo.point(3).estado, relevo.point(3).suspendido) == ("cortado", False)


# Rounds


def test_nothing_activates_or_expires_while_a_backup_or_another_round_holds_an_unread_inbox(relevo):
    metered(relevo, 1, 2)
    relevo.receive(PLAIN_SWITCH.message(1), SWITCH.message(2))
    relevo.act(SWITCH.id(2), "abrir_incidencia", motivo="031")
    hacer_ronda()
    relevo.go_to("2027-01-02")
    for name, content in (("a.xml", PLAIN_SWITCH.annulment()), ("b.xml", SWITCH.reply(n=2))):
        (path := carpetas.ruta(carpetas.ENTRADA) / name).write_bytes(content)
        os.utime(path, (time.time(),) * 2)
    relevo.go_to("2027-01-03")
    with patch.object(entrada, "cerrojo", return_value=nullcontext(False)):
        hacer_ronda()
    hacer_ronda()
    assert (relevo.request(PLAIN_SWITCH.id()).espera, relevo.state(SWITCH.id(2))) == ("anulacion", "en_incidencia")


def test_an_estimate_does_not_beat_a_fresh_table_that_may_still_be_growing(relevo):
    metered(relevo, 1)
    relevo.exchange(PLAIN_SWITCH.message())
    relevo.go_to(FRIDAY)
    (path := carpetas.ruta(carpetas.LECTURAS) / "a.csv").write_text(
        f"cups;fecha;lectura\n{datos.cups(1)};{FRIDAY};1077"
    )
    os.utime(path, (time.time(),) * 2)
    assert relevo.sent() == []
    relevo.go_to(FRIDAY, "10:02")
    assert relevo.sent().one("A302")["reallecture"] == "1077"
