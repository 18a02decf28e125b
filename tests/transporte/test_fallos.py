"""Servers that are down, silent or someone else, and what staff are told."""

import asyncio
import socket
from datetime import timedelta

import asyncssh
import pytest
from django.core import mail
from django.utils import timezone

from atr.models import Canal
from atr.transporte import sftp
from tests.installation import NEW, TODAY
from tests.transporte.conftest import outbox, run
from tests.transporte.openssh import OpenSSH, Remote, free_port
from tests.web.site import text


def test_another_host_key_gets_nothing_and_gives_nothing(relevo, portal, server):
    run("canal", "portal", "--huella", server.fingerprint("stranger"))
    relevo.receive(NEW.cambio(1, 1))
    portal.put("a.xml", NEW.cambio(2, 2))
    output = run("procesar", status=1)
    assert "Canal «portal»" in output and "no tiene la huella fijada" in output and server.fingerprint() in output
    assert (portal.delivered(), portal.waiting(), len(outbox())) == ([], ["a.xml"], 2)


def test_any_of_the_servers_keys_may_be_the_pinned_one(portal, server):
    assert "funciona" in run("canal", "portal", "--huella", server.fingerprint("host_ecdsa"), "--probar")


def test_a_failing_channel_is_shown_everywhere_until_it_works(relevo, portal, admin_client):
    relevo.configure(correo_resumen="buzon@example.org")
    Canal.objects.update(puerto=free_port())
    relevo.receive(NEW.cambio(1, 1))
    assert run("procesar", status=1).count("rechaza la conexión") == 1
    failing = "El canal «portal» falla desde el 03/12/2026 a las 10:00."
    for shown in (text(admin_client.get("/")), run("diagnosticar", status=1), mail.outbox[0].body):
        assert failing in " ".join(shown.split())
    Canal.objects.update(puerto=portal.server.port)
    run("procesar")
    assert portal.delivered() == ["A242", "A2S42"] and "«portal»" not in text(admin_client.get("/"))


def test_the_wait_grows_to_ten_minutes_and_every_round_names_the_channel(relevo, portal):
    Canal.objects.update(puerto=free_port())
    waits = []
    for _ in range(7):
        run("procesar", status=1)
        waits.append((retry := Canal.objects.get().reintentar_en) - timezone.now())
        relevo.go_to(TODAY, f"{timezone.localtime(retry):%H:%M:%S}")
    assert [wait.seconds for wait in waits] == [0, 30, 60, 120, 300, 600, 600]
    relevo.go_to(TODAY, f"{timezone.localtime(retry - timedelta(seconds=1)):%H:%M:%S}")
    Canal.objects.update(puerto=portal.server.port)
    assert "El canal «portal» falla desde el 03/12/2026 a las 10:00" in run("procesar", status=1)
    run("canal", "portal", "--probar")
    assert "falla" not in run("canal", "portal") and Canal.objects.get().error == ""
    assert (run("procesar"), Canal.objects.get().falla_desde) == ("", None)


def test_a_missing_folder_to_collect_from_stops_no_delivery(relevo, portal):
    portal.to_us.rmdir()
    relevo.receive(NEW.cambio(1, 1))
    assert f"leer la carpeta {portal.to_us}: no existe" in run("procesar", status=1)
    assert portal.delivered() == ["A242", "A2S42"] and Canal.objects.get().falla_desde


def test_a_server_that_never_greets_is_given_up(portal, monkeypatch):
    monkeypatch.setattr(sftp, "SEGUNDOS_POR_OPERACION", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        Canal.objects.update(puerto=silent.getsockname()[1])
        assert "no responde al abrir una sesión SFTP" in run("procesar", status=1)


@pytest.mark.parametrize("request_name", ["readdir", "read", "write"])
def test_a_request_that_is_never_answered_is_given_up(relevo, portal, monkeypatch, request_name):
    async def never(*arguments):
        await asyncio.Event().wait()

    real = sftp.Sesion._esperar

    def wait(session, task, seconds):
        # The clock runs out as soon as the request is left waiting, however slow this machine is.
        while not (done := real(session, task, 0.01)) and not stuck:
            assert 0 < seconds <= sftp.SEGUNDOS_POR_OPERACION
        return done

    stuck = []
    monkeypatch.setattr(asyncssh.sftp.SFTPClientHandler, request_name, lambda *_: stuck.append(1) or never())
    monkeypatch.setattr(sftp.Sesion, "_esperar", wait)
    portal.put("a.xml", NEW.cambio(1, 1))
    assert "no responde al" in run("procesar", status=1)
    assert Canal.objects.get().falla_desde


def test_a_session_has_a_limit_of_its_own(portal, monkeypatch):
    monkeypatch.setattr(sftp, "SEGUNDOS_POR_SESION", 0)
    assert "va demasiado lento" in run("procesar", status=1)


def test_a_latin_1_banner_and_a_server_with_only_ssh_rsa_block_nothing(relevo, server, tmp_path):
    (folder := tmp_path / "sshd").mkdir()
    (folder / "banner").write_bytes("Sólo personal autorizado\n".encode("latin-1"))
    settings = (
        f"Banner {folder}/banner\nHostKey {folder}/rsa\nHostKeyAlgorithms ssh-rsa\nPubkeyAcceptedAlgorithms ssh-rsa\n"
    )
    old = OpenSSH(folder, settings)
    key = old.make_key("rsa", "-t", "rsa", "-b", "2048")
    (folder / "authorized").write_text((folder / "rsa.pub").read_text())
    with old:
        options = Remote(old, tmp_path / "remoto").options(key, huella=old.fingerprint("rsa"))
        assert "funciona" in run("canal", "viejo", *options, "--probar")
        output = run("canal", "viejo", "--clave-privada", folder / "client", "--probar", status=1)
    assert "no acepta al usuario" in output and "ssh-keygen -t rsa" in output
