"""Queued mail, against a real SMTP server on the loopback address."""

import asyncio
import socket
import ssl
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from atr.explotacion.ronda import hacer_ronda
from atr.listados import salud
from atr.models import Correo
from atr.nucleo import avisos_al_consumidor, correo, silencio, smtp
from tests.installation import CLERK, NEW
from tests.procesos.electricidad.cases import asks, household

pytestmark = pytest.mark.filterwarnings("ignore:.*(login_data|Requiring AUTH)")


class Server:
    """aiosmtpd's handler. An address's first word says how it is treated."""

    def __init__(self):
        self.received, self.encrypted, self.logins, self.calls = [], [], [], 0
        self.refusing, self.per_connection, self.in_all, self.over_limit = False, 999, 999, "421 later"

    def authenticate(self, server, session, envelope, mechanism, account):
        self.logins.append(account.password.decode())
        return AuthResult(success=True)

    async def handle_MAIL(self, server, session, envelope, address, options):
        taken = getattr(session, "taken", 0)
        self.calls += not hasattr(session, "taken")
        session.taken, envelope.mail_from = taken, address
        return "421 later" if self.refusing or taken >= self.per_connection else "250 ok"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if len(self.received) >= self.in_all:
            return self.over_limit
        envelope.rcpt_tos.append(address)
        return f"550 no {address}" if address.startswith("nadie@") else "250 ok"

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        self.encrypted.append(server.transport.get_extra_info("ssl_object") is not None)
        session.taken += 1
        if envelope.rcpt_tos[0].startswith("lento@"):
            await asyncio.sleep(0.5)
        return "250 ok"


@pytest.fixture(scope="module")
def authority():
    return trustme.CA()


@pytest.fixture
def start(relevo, settings, authority, tmp_path, monkeypatch):
    """`start(tls="tls_context")` offers STARTTLS, and `"ssl_context"` speaks TLS from the start."""
    authority.cert_pem.write_to_path(trusted := tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(trusted))
    running = []

    def start(tls=None, name="127.0.0.1", issuer=authority):
        with socket.create_server(("127.0.0.1", 0)) as free:
            settings.EMAIL_HOST, settings.EMAIL_PORT = free.getsockname()
        settings.EMAIL_BACKEND, settings.EMAIL_USE_SSL = "atr.nucleo.smtp.Servidor", tls == "ssl_context"
        server, context = Server(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        issuer.issue_cert(name).configure_cert(context)
        options = {"authenticator": server.authenticate, "auth_require_tls": False} | ({tls: context} if tls else {})
        running.append(Controller(server, settings.EMAIL_HOST, settings.EMAIL_PORT, **options))
        running[-1].start()
        return server

    yield start
    for controller in running:
        controller.stop()


@pytest.fixture
def server(start):
    return start()


@pytest.fixture
def account(settings):
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "relevo", "secreta"


def queue(*names):
    for name in names:
        correo.encolar(str(name), "Texto", [f"{name}@example.org"])


def subjects(server):
    return [mail["Subject"] for mail in server.received]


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


@pytest.mark.parametrize(("tls", "encrypted"), [("tls_context", True), (None, False)])
def test_tls_is_used_wherever_it_is_offered(start, tls, encrypted):
    server = start(tls)
    queue("a")
    assert (correo.enviar_pendientes(), server.encrypted) == ([], [encrypted])


@pytest.mark.parametrize("tls", ["tls_context", "ssl_context"])
def test_it_logs_in_over_tls(start, account, tls):
    server = start(tls)
    queue("a")
    assert (correo.enviar_pendientes(), server.logins, server.encrypted) == ([], ["secreta"], [True])


@pytest.mark.parametrize("asked", [{"EMAIL_HOST_USER": "relevo", "EMAIL_HOST_PASSWORD": "x"}, {"EMAIL_USE_TLS": True}])
def test_neither_a_password_nor_mail_that_must_be_encrypted_goes_to_a_server_without_tls(server, settings, asked):
    for name, value in asked.items():
        setattr(settings, name, value)
    queue("a")
    assert "no ofrece el cifrado" in correo.enviar_pendientes()[0]
    assert (server.logins, server.calls) == ([], 0)


@pytest.mark.parametrize("fault", ["name", "issuer"])
def test_a_certificate_that_is_not_the_servers_gets_nothing(start, fault):
    server = start("tls_context", **{fault: "otro.example.org" if fault == "name" else trustme.CA()})
    queue("a", "b")
    (failure,) = correo.enviar_pendientes()
    assert "certificado" in failure and server.calls == 0


def test_a_slow_message_is_waited_for(server, settings):
    settings.EMAIL_TIMEOUT = 0.4
    queue("lento", "b")
    assert (correo.enviar_pendientes(), subjects(server)) == ([], ["lento", "b"])


def test_a_message_that_is_never_confirmed_goes_once_and_holds_up_no_other(relevo, server, monkeypatch):
    monkeypatch.setattr(smtp, "SEGUNDOS_POR_RESPUESTA", 0.4)
    queue("a", "lento", "b")
    assert "no confirmó" in correo.enviar_pendientes()[0]
    relevo.go_to("2026-12-03", "12:00")
    assert (correo.enviar_pendientes(), subjects(server)) == ([], ["a", "lento", "b"])
    assert "ya no se reintentan: 1" in told()[0].texto


def test_a_limit_on_each_connection_is_no_outage(server):
    server.per_connection = 3
    queue(*range(8))
    assert (correo.enviar_pendientes(), subjects(server), told()) == ([], list("01234567"), [])


@pytest.mark.parametrize("reply", ["421 later", "450 later"])
def test_a_limit_on_each_minute_loses_and_repeats_nothing(relevo, server, reply):
    server.over_limit = reply
    queue(*range(40))
    for minute in range(6):
        relevo.go_to("2026-12-03", f"10:{minute:02}")
        server.in_all = 10 * (minute + 1)
        correo.enviar_pendientes()
    assert (len(set(subjects(server))), len(server.received), told()) == (40, 40, [])


def test_a_silent_installation_sends_nothing_and_queues_no_daily_mail(relevo, server):
    relevo.configure(correo_resumen="a@example.org")
    queue("a")
    silencio.callar()
    hacer_ronda()
    assert (server.calls, Correo.objects.count(), told()) == (0, 1, [])


@pytest.fixture
def notice(relevo):
    household(relevo, correo="casa@example.org")
    relevo.receive(NEW.c1(1, 1, **asks("F", "2026-12-20")))


@pytest.mark.parametrize("sender", ["", "relevo@localhost"])
def test_without_a_real_sender_queued_notices_are_left_to_staff(relevo, server, notice, settings, sender):
    assert not avisos_al_consumidor.por_enviar()
    settings.DEFAULT_FROM_EMAIL = sender
    assert avisos_al_consumidor.por_enviar().count() == 1
    assert (hacer_ronda().problemas, told()) == ([], [])
    settings.DEFAULT_FROM_EMAIL = "Distribuidora <atr@example.org>"
    hacer_ronda()
    assert (avisos_al_consumidor.por_enviar().count(), server.calls) == (1, 0)


def test_a_notice_that_staff_have_sent_is_not_mailed_too(server, notice, settings):
    settings.DEFAULT_FROM_EMAIL = ""
    assert avisos_al_consumidor.dar_por_enviados(avisos_al_consumidor.por_enviar(), CLERK) == 1
    settings.DEFAULT_FROM_EMAIL = "atr@example.org"
    assert (correo.enviar_pendientes(), server.calls) == ([], 0)


def test_a_daily_mail_without_a_sender_is_a_problem(relevo, server, settings):
    settings.DEFAULT_FROM_EMAIL = ""
    relevo.configure(correo_resumen="a@example.org")
    hacer_ronda()
    assert "RELEVO_REMITENTE" in told()[0].texto and server.calls == 0
