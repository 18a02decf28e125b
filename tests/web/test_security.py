import logging
import os
import runpy
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.conf import settings as real_settings
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from gunicorn.config import Config

from atr.explotacion import servidor
from atr.sitio.bitacora import SinDatosPersonales
from atr.sitio.bitacora_web import Bitacora
from atr.web.ficha.lectura import Ficha
from tests.conftest import PASSWORD
from tests.web.site import any_path, routes, text

LOGIN = "/entrar/"
SECRETS = ("Begoña", "12345678Z", "ES9121000418450200051332")


def log_in(client, name="consulta", password=PASSWORD, **request):
    return client.post(LOGIN, {"username": name, "password": password}, **request)


def fail_with(monkeypatch, error):
    def fail(*args):
        raise error from ValueError(*SECRETS)

    monkeypatch.setattr(Ficha, "de", fail)


def test_every_route_needs_a_login_but_the_login_and_the_health_check(relevo, client):
    paths = {any_path(pattern) for pattern, _ in routes()}
    assert len(paths) > 100

    def ends_at_login(response):
        if response.status_code == 302 and response.url.startswith("/admin/login/"):
            response = client.get(response.url)
        return response.status_code == 302 and response.url.startswith(LOGIN)

    for send in (client.get, client.post):
        assert {path for path in paths if not ends_at_login(send(path))} == {LOGIN, "/salud/"}


def test_the_one_login_leads_back_to_the_admin(user, client):
    user("Consulta")
    login, _ = client.get("/admin/maestras/agente/", follow=True).redirect_chain[-1]
    assert client.post(login, {"username": "consulta", "password": PASSWORD}).url == "/admin/maestras/agente/"


def test_the_health_check_answers_any_host_over_plain_http_and_tells_nothing(relevo, client, settings, monkeypatch):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get(LOGIN).status_code == 301
    assert client.get("/salud/", headers={"host": "otro.example"}).content == b"ok\n"

    def down():
        raise OperationalError("secreto")

    monkeypatch.setattr("atr.nucleo.apertura.exigir", down)
    response = client.get("/salud/")
    assert (response.status_code, response.content) == (503, b"no disponible\n")


def test_pages_forbid_inline_code_framing_and_caching(user, client):
    client.force_login(user("Consulta"))
    for url in (reverse("hoy"), reverse("admin:index"), "/no-existe/"):
        headers = client.get(url).headers
        policy = headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
        assert "no-store" in headers["Cache-Control"]


def test_five_failures_lock_that_user_at_that_address_for_a_while(relevo, user, client):
    user("Consulta"), user("Campo")
    for _ in range(5):
        log_in(client, password="otra")
    locked = log_in(client)
    assert locked.status_code == 429 and "durante 15 minutos" in text(locked)
    assert log_in(client, headers={"x-forwarded-for": "192.0.2.9"}).status_code == 429
    assert log_in(client, "campo").status_code == 302
    assert log_in(client, REMOTE_ADDR="192.0.2.1").status_code == 302
    relevo.go_to("2026-12-03", "10:16")
    assert log_in(client).status_code == 302


@pytest.fixture
def proxies(settings, monkeypatch):
    def behind(how_many):
        monkeypatch.setenv("RELEVO_PROXIES", str(how_many))
        for name, value in runpy.run_path(settings.SITIO / "settings.py").items():
            if "IPWARE" in name:
                setattr(settings, name, value)

    return behind


def test_behind_a_proxy_only_the_address_that_it_appended_counts(user, client, proxies):
    proxies(1)
    user("Consulta")
    for attempt in range(5):
        log_in(client, password="otra", headers={"x-forwarded-for": f"198.51.100.{attempt}, 192.0.2.1"})
    assert log_in(client, headers={"x-forwarded-for": "192.0.2.1"}).status_code == 429
    assert log_in(client, headers={"x-forwarded-for": "192.0.2.2"}).status_code == 302
    assert log_in(client, headers={"x-forwarded-for": "no es una dirección"}).status_code == 302


@pytest.mark.parametrize("forwarded", ["8.8.8.{n}, 10.0.0.5, 10.0.1.{n}", "8.8.8.{n}, unknown, 10.0.0.1", "10.0.0.{n}"])
def test_behind_two_proxies_the_lock_holds_with_the_first_ones_address_or_with_none(user, client, proxies, forwarded):
    proxies(2)
    user("Consulta")
    for n in range(5):
        log_in(client, password="otra", headers={"x-forwarded-for": forwarded.format(n=n)})
    assert log_in(client, headers={"x-forwarded-for": forwarded.format(n=9)}).status_code == 429
    assert log_in(client, headers={"x-forwarded-for": "10.0.0.6, 10.0.0.1"}).status_code == 302


@pytest.mark.parametrize("address", ["192.0.2.{}:{}", "[2001:db8::{}]:{}"])
def test_a_proxy_may_append_the_port_too(user, client, proxies, address):
    proxies(1)
    user("Consulta")
    for port in range(5000, 5005):
        log_in(client, password="otra", headers={"x-forwarded-for": address.format(1, port)})
    statuses = [log_in(client, headers={"x-forwarded-for": address.format(n, 6000)}).status_code for n in (1, 2)]
    assert statuses == [429, 302]


def test_the_administrator_lifts_a_lock(user, client):
    locked, boss = user("Consulta"), Client()
    for _ in range(5):
        log_in(client, password="otra")
    boss.force_login(user("Administración"))
    boss.post(reverse("admin:auth_user_changelist"), {"action": "desbloquear", "_selected_action": locked.pk})
    assert log_in(client).status_code == 302


def test_a_session_lasts_while_someone_works_and_polling_does_not_count(relevo, user, client):
    user("Consulta")
    log_in(client)
    page = reverse("password_change")
    for hour, accept in (("10:25", "text/html"), ("10:50", "text/html"), ("11:15", "application/json")):
        relevo.go_to("2026-12-03", hour)
        assert client.get(page, headers={"accept": accept}).status_code == 200
    relevo.go_to("2026-12-03", "11:21")
    assert client.get(page).url.startswith(LOGIN)


def test_reading_pages_writes_nothing_within_a_minute(user, client):
    user("Consulta")
    log_in(client)
    with CaptureQueriesContext(connection) as queries:
        client.get(reverse("password_change"))
    assert all(query["sql"].startswith("SELECT") for query in queries)


def test_pages_are_still_read_when_the_session_cannot_be_renewed(relevo, user, client, monkeypatch):
    user("Consulta")
    log_in(client)
    relevo.go_to("2026-12-03", "10:05")

    def full(*args, **kwargs):
        raise OperationalError

    monkeypatch.setattr(Session, "save", full)
    assert client.get(reverse("password_change")).status_code == 200


def test_users_change_their_password_for_a_sound_one(user, client):
    client.force_login(user("Consulta"))

    def change(new):
        return client.post("/clave/", {"old_password": PASSWORD, "new_password1": new, "new_password2": new})

    assert "demasiado corta" in text(change("corta"))
    assert change("otra clave bien larga").status_code == 302
    assert log_in(Client(), password="otra clave bien larga").status_code == 302


def test_error_pages_are_in_spanish(user, monkeypatch):
    client = Client(raise_request_exception=False, enforce_csrf_checks=True)
    assert "no puede atender" in text(client.get(LOGIN, headers={"host": "otro.example"}))
    assert "El formulario ha caducado" in text(log_in(client))
    client.force_login(user("Consulta"))
    assert "Esta página no existe" in text(client.get("/solicitudes/99999999999999999999/"))
    assert "Su perfil no permite" in text(client.get(reverse("admin:auth_user_changelist")))
    for error, status, words in ((KeyError(), 500, "Algo ha fallado"), (OperationalError(), 503, "está ocupada")):
        fail_with(monkeypatch, error)
        response = client.get("/solicitudes/1/")
        assert response.status_code == status and words in text(response)


def test_logs_tell_where_and_never_who(user, monkeypatch, caplog):
    assert [type(handler.formatter) for handler in logging.getLogger().handlers].count(SinDatosPersonales) == 1
    caplog.handler.setFormatter(SinDatosPersonales())
    client = Client(raise_request_exception=False)
    log_in(client, SECRETS[0], SECRETS[1])
    client.force_login(user("Consulta"))
    client.get(f"/puntos/{SECRETS[2]}/")
    client.get(f"/{SECRETS[1]}/")
    fail_with(monkeypatch, KeyError(*SECRETS))
    client.get("/solicitudes/1/", {"q": SECRETS[0]})
    logging.getLogger("atr.explotacion.ronda").warning("Hubo %d problemas con %s.", 2, SECRETS[0])
    logging.getLogger("django-q").error(f'Failed {SECRETS[1]}\n  File "/atr/ronda.py", line 7, in ronda\n{SECRETS[0]}')
    monkeypatch.setattr(caplog.handler, "formatter", logging.Formatter())

    assert not [secret for secret in SECRETS if secret in caplog.text]
    for kept in ("New login failure", "500 GET /solicitudes/<int:pk>/", "builtins.KeyError", "in fail", "Hubo 2"):
        assert kept in caplog.text
    assert "line 7, in ronda" in caplog.text


def test_gunicorns_own_log_tells_no_more(capsys):
    log = Bitacora(Config())
    try:
        raise KeyError(*SECRETS)
    except KeyError:
        log.exception("Error handling request %s %s", "GET", f"/buscar/?q={SECRETS[1]}")
    log.warning(f"Invalid request from ip=127.0.0.1: {SECRETS[1]}")
    log.error_log.handlers.clear()
    written = capsys.readouterr().err
    assert "Error handling request" in written and "builtins.KeyError" in written
    assert not [secret for secret in SECRETS if secret in written]


def test_gunicorn_is_started_with_that_log_and_ten_seconds_to_stop(monkeypatch):
    options = []
    monkeypatch.setattr(servidor._Web, "_lanzar", lambda self, command, *args, **kwargs: options.extend(command))
    servidor._Web(SimpleNamespace(fileno=int), []).arrancar()
    assert {f"--logger-class={Bitacora.__module__}.Bitacora", "--graceful-timeout=10"} <= set(options)


def test_an_upload_of_thousands_of_files_holds_no_descriptors(user, rf):
    request = rf.post("/", {"ficheros": [BytesIO(b"<a/>" * 500) for _ in range(3000)]})
    request.user = user("Contratación")
    before = len(list(Path("/dev/fd").iterdir()))
    files = request.FILES.getlist("ficheros")
    assert len(files) == 3000 and files[-1].read() == b"<a/>" * 500
    assert len(list(Path("/dev/fd").iterdir())) <= before + 1
    request.close()


def test_a_stranger_cannot_leave_files_at_the_login(relevo, client):
    assert client.post(LOGIN, {"fichero": BytesIO(b"x")}).status_code == 400


def test_the_production_settings_pass_the_deployment_checks(tmp_path):
    ours = {"RELEVO_DATOS": str(tmp_path), "RELEVO_HOSTS": "relevo.example"}
    environment = os.environ | ours | {"DJANGO_SETTINGS_MODULE": "atr.sitio.settings"}
    command = [sys.executable, real_settings.RECURSOS / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
