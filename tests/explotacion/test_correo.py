"""Queued mail, against a small SMTP server on the loopback address."""

import threading
from datetime import timedelta
from email import message_from_bytes, policy
from socketserver import StreamRequestHandler, TCPServer

import pytest

from atr.consultas import salud
from atr.explotacion.ronda import hacer_ronda
from atr.nucleo import correo


class Conversation(StreamRequestHandler):
    def handle(self):
        self.server.calls += 1
        if self.server.refusing:
            return self.wfile.write(b"421 not now\r\n")
        self.wfile.write(b"220 hello\r\n")
        for line in self.rfile:
            if line.lower().startswith(b"data"):
                self.wfile.write(b"354 go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(message_from_bytes(content, policy=policy.default))
            self.wfile.write(b"550 no nadie@example.org\r\n" if b"<nadie@" in line else b"250 ok\r\n")
        return None


@pytest.fixture
def server(relevo, settings):
    with TCPServer(("127.0.0.1", 0), Conversation) as server:
        server.calls, server.refusing, server.received = 0, False, []
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def told():
    return [problem for problem in salud.problemas() if problem.area == correo.AREA]


def test_a_refusing_server_is_tried_ever_more_seldom_and_once_for_all_the_mail(relevo, server):
    server.refusing, tried = True, []
    for minute in range(190):
        relevo.go_to("2026-12-03", f"{10 + minute // 60}:{minute % 60:02}")
        correo.encolar("Aviso", "Texto", ["a@example.org"])
        if correo.enviar_pendientes():
            tried.append(minute)
    assert tried == [0, 1, 3, 7, 15, 31, 63, 123, 183] and server.calls == len(tried)
    assert "código 421" in told()[0].texto


def test_a_daily_mail_that_goes_late_goes_once_and_tells_why(relevo, server):
    relevo.configure(correo_resumen="a@example.org")
    server.refusing = True
    assert "No se puede enviar correo" in hacer_ronda().problemas[0]
    assert hacer_ronda().problemas == [] and len(told()) == 1
    server.refusing = False
    for hour in ("10:01", "12:00"):
        relevo.go_to("2026-12-03", hour)
        hacer_ronda()
    (mail,) = server.received
    assert "No se puede enviar correo" in mail.get_content() and told() == []


def test_turning_the_daily_mail_off_ends_its_problem(relevo, server):
    relevo.configure(correo_resumen="a@example.org")
    server.refusing = True
    hacer_ronda()
    relevo.configure(correo_resumen="")
    hacer_ronda()
    assert told() == []


@pytest.mark.parametrize("address", ["nadie@example.org", "a@example.org\nBcc: b@example.org"])
def test_a_bad_address_holds_up_no_other_mail_and_is_given_up_in_the_open(relevo, server, address):
    correo.encolar("Uno", "Texto", [address], vigencia=timedelta(days=1))
    correo.encolar("Dos\nlíneas", "Texto", ["a@example.org"])
    assert len(correo.enviar_pendientes()) == 1
    assert [mail["Subject"] for mail in server.received] == ["Dos líneas"]
    assert correo.enviar_pendientes() == [] and server.calls == 1
    (problem,) = told()
    assert address in problem.detalle and "@" not in problem.texto
    relevo.go_to("2026-12-05")
    assert correo.enviar_pendientes() == [] and "ya no se reintentan: 1" in told()[0].texto
    relevo.go_to("2026-12-12")
    assert told() == []
