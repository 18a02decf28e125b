"""What the consumer is told of a switch."""

import pytest
from django.core import mail
from django.core.mail.backends.locmem import EmailBackend

from atr.demo import datos
from atr.explotacion.ronda import hacer_ronda
from atr.models import AvisoAlConsumidor, Correo, Mensaje
from atr.nucleo.avisos_al_consumidor import por_enviar
from tests.installation import NEW, OLD
from tests.procesos.electricidad.cases import C1, C2, asks, household

HOME, LATER = {"correo": "casa@example.org"}, asks("F", "2026-12-20")


def test_the_holder_hears_of_the_acceptance_and_of_the_annulment_at_the_registers_address(relevo):
    household(relevo, **HOME)
    relevo.receive(NEW.c1(1, 1, Cliente={"CorreoElectronico": "vendedor@example.org"}, **LATER))
    assert mail.outbox == []
    relevo.exchange(NEW.anulacion_electrica(1, 1, proceso="C1"))
    relevo.act(C1, "aprobar_anulacion")
    relevo.sent()
    assert [(one.to, one.subject) for one in mail.outbox] == [
        (["casa@example.org"], "Cambio de comercializador aceptado"),
        (["casa@example.org"], "Cambio de comercializador anulado"),
    ]
    assert all(fact in mail.outbox[0].body for fact in (datos.cups(1), "Agente 0101", "20/12/2026", "Martín Soler"))
    assert not por_enviar()


def test_a_new_holder_is_told_and_the_old_one_learns_nothing(relevo):
    household(relevo, **HOME)
    relevo.exchange(NEW.c2(1, 1, "T", Cliente={"CorreoElectronico": "nueva@example.org"}))
    assert [one.to for one in mail.outbox] == [["nueva@example.org"]]


@pytest.mark.parametrize("address", [None, "no es un correo"])
def test_with_no_usable_address_the_notice_is_listed_for_staff(relevo, address):
    household(relevo)
    relevo.exchange(NEW.c2(1, 1, "T", Cliente={"CorreoElectronico": address}))
    assert ([notice.nombre for notice in por_enviar()], mail.outbox) == ([" ".join(datos.persona(2))], [])


def test_a_failing_mail_server_delays_no_message_and_after_a_day_the_notice_is_listed(relevo, monkeypatch):
    def refuse(self):
        raise ConnectionRefusedError

    monkeypatch.setattr(EmailBackend, "open", refuse)
    household(relevo, **HOME)
    relevo.receive(NEW.c1(1, 1, **LATER))
    assert "correo" in hacer_ronda().problemas[0]
    assert (Mensaje.objects.filter(estado="enviado").count(), por_enviar().count()) == (2, 0)
    relevo.go_to("2026-12-04")
    assert por_enviar().get().solicitud.identificador == C1


def test_nothing_is_told_of_a_rejection_a_modification_or_an_acceptance_that_waits(relevo):
    household(relevo, 1, 2, **HOME)
    household(relevo, 3, bono_social="", **HOME)
    relevo.exchange(NEW.c1(1, 1, **asks("F")), OLD.m1(2, 2, "T"), NEW.c1(3, 3))
    assert (AvisoAlConsumidor.objects.count(), Correo.objects.count()) == (0, 0)


@pytest.mark.parametrize("expires", [False, True])
def test_the_consumer_hears_that_an_accepted_switch_has_failed(relevo, expires):
    household(relevo, **HOME)
    relevo.exchange(NEW.c2(1, 1, potencias=(4600, 5750)))
    if expires:
        relevo.act_on_its_day(C2, "abrir_incidencia", motivo="01")
        relevo.go_to("2027-02-01")
    else:
        relevo.act(C2, "rechazar_en_campo", motivo="99", texto="Deuda del vecino")
    relevo.sent()
    last = mail.outbox[-1]
    assert (last.to, last.subject) == (["casa@example.org"], "Cambio de comercializador no realizado")
    assert "Agente 0101" in last.body and "Deuda" not in last.body


def test_the_next_holder_never_hears_of_the_last_ones_switch(relevo):
    household(relevo, **HOME)
    relevo.exchange(NEW.c1(1, 1, **LATER))
    household(relevo, titular_documento=datos.nif(9), titular_nombre="Otra", correo="otra@example.org")
    if relevo.request(C1).abierta:
        relevo.act(C1, "rechazar_en_campo", motivo="99", texto="Otro titular")
    relevo.sent()
    assert [one.to for one in mail.outbox] == [["casa@example.org"]] * 2
