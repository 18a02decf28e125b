"""The `canal` command and the admin."""

import getpass
import shutil
from importlib import import_module

from django.apps import apps
from django.core import serializers

from atr.models import Canal, Fichero
from atr.nucleo import silencio
from atr.transporte.claves import poner_clave
from maestras.models import CambioMaestro
from tests.admin_forms import save
from tests.installation import NEW, THIRD
from tests.transporte.conftest import outbox, run
from tests.web.site import admin_url, html, text


def test_a_change_keeps_the_other_settings_and_is_logged(portal):
    line = f"256 {portal.server.fingerprint()} root@servidor (ED25519)"
    assert "Agentes: 0101, 0202" in run("canal", "portal", "--agentes", "202; 0101", "--huella", line)
    assert CambioMaestro.objects.order_by("pk").last().cambios == {"agentes": [[], ["0101", "0202"]]}
    assert "Agentes: todos" in run("canal", "portal", "--agentes", "todos")
    assert run("canal") == run("canal", "portal")


def test_bad_settings_are_refused_with_their_cause(portal):
    for name, changes, cause in [
        ("a/b", {}, "Campo «nombre»: solo puede llevar letras"),
        ("Portal", {}, "ya hay un canal que se llama así"),
        ("otro", {"servidor": "sftp://servidor"}, "sin «sftp://»"),
        ("otro", {"puerto": 65536}, "Campo «puerto»"),
        ("otro", {"huella": "MD5:aa:bb"}, "Campo «huella»"),
        ("otro", {"agentes": "7777"}, "ningún agente con el código 7777"),
        ("otro", {"agentes": ","}, "separados por comas"),
        ("otro", {"agentes": None}, "con --agentes"),
        ("otro", {"agentes": "todos"}, "«portal» ya sirve a todos"),
        ("otro", {"recoger": "~/a/", "dejar": "a"}, "debe ser distinta"),
        ("otro", {"key": "client.pub"}, "es la clave pública"),
        ("otro", {"key": "config"}, "no es una clave privada"),
        ("otro", {"key": "ausente"}, "no existe"),
    ]:
        assert cause in run("canal", name, *portal.options(**{"agentes": "0101"} | changes), status=1)
    assert Canal.objects.count() == 1


def test_channels_may_not_share_an_agent_or_collect_each_others_answers(portal):
    assert "«portal» ya recoge de esa" in run("canal", "uno", *portal.options(agentes="0101"), status=1)
    run("canal", "uno", *portal.options(agentes="0101", recoger=portal.to_us.parent))
    assert "«uno» ya sirve a 0101" in run("canal", "dos", *portal.options(agentes="0101,0202"), status=1)
    for folders in ({"recoger": portal.from_us, "dejar": "a"}, {"recoger": "a", "dejar": portal.to_us}):
        assert "esa carpeta" in run("canal", "dos", *portal.options(agentes="0202", **folders), status=1)


def test_one_folder_under_two_names_is_refused(portal, tmp_path):
    (ours := tmp_path / "a").symlink_to(portal.from_us)
    (theirs := tmp_path / "b").symlink_to(portal.to_us)
    (free := tmp_path / "c").mkdir()
    assert "son la misma" in run("canal", "portal", "--recoger", ours, status=1)
    for folders, cause in [
        ({"recoger": ours, "dejar": free}, "«portal» deja sus ficheros en"),
        ({"recoger": free, "dejar": theirs}, "«portal» recoge de la carpeta en la que deja"),
        ({"recoger": theirs, "dejar": free}, "«portal» recoge de la misma"),
    ]:
        assert cause in run("canal", "otro", *portal.options(agentes="0101", servidor="localhost", **folders), status=1)
    assert (Canal.objects.get().recoger, portal.waiting(), portal.delivered()) == (str(portal.to_us), [], [])


def test_a_channel_never_collects_its_own_answers(relevo, portal):
    portal.to_us.rmdir()
    portal.to_us.symlink_to(portal.from_us)
    relevo.receive(NEW.cambio(1, 1))
    run("procesar")
    for _ in range(2):
        assert "Es un mensaje de Relevo" in run("procesar", status=1)
    assert (portal.delivered(), Fichero.objects.count()) == (["A242", "A2S42"], 1)
    assert "son la misma" in run("canal", "portal", "--probar", status=1)
    # A reply may well bear the name of what it answers.
    portal.put(min(portal.take()), NEW.cambio(2, 2))
    assert "Solicitudes aceptadas: 1" in run("procesar")


def test_a_channel_that_was_never_told_its_agents_writes_only_to_its_senders(relevo, portal):
    portal.put("a.xml", NEW.cambio(1, 1))
    run("procesar")
    portal.take()
    import_module("atr.migrations.0022_orden_y_canales").acotar_los_canales(apps, None)
    run("canal", "portal", "--pausar")
    run("canal", "portal", "--reanudar")
    portal.put("a.xml", THIRD.cambio(2, 2))
    portal.put("b.xml", NEW.cambio(3, 3))
    assert "no dice a qué agentes sirve" in run("procesar", status=1)
    assert (portal.delivered(), len(outbox())) == (["A242"], 3)
    run("canal", "portal", "--agentes", "todos")
    run("procesar")
    assert outbox() == []


def test_a_channel_that_came_with_the_data_is_silent_until_it_is_set_up_here(relevo, portal):
    silencio.callar()
    relevo.receive(NEW.cambio(1, 1))
    portal.put("a.xml", NEW.cambio(2, 2))
    assert "«reanudar»" in run("canal", "portal", "--agentes", "0101", "--reanudar")
    assert "«reanudar»" in run("canal", "portal", "--probar", status=1)
    run("procesar")
    assert (portal.waiting(), portal.delivered()) == (["a.xml"], [])
    run("canal", "portal", *portal.options())
    run("procesar")
    assert (portal.waiting(), len(portal.delivered())) == ([], 4)


def test_a_new_channel_names_all_that_it_lacks(relevo):
    output = run("canal", "nuevo", "--usuario", "relevo", status=1)
    assert all(f"Falta el campo «{name}»" in output for name in ("servidor", "huella", "dejar", "clave-privada"))
    assert "ningún canal llamado «nuevo»" in run("canal", "nuevo", "--probar", status=1)


def test_a_key_with_a_passphrase_is_explained(portal):
    portal.server.make_key("protected", "-N", "una frase", "-a", "1")
    assert "frase de paso" in run("canal", "portal", *portal.options("protected"), status=1)


def test_trying_a_channel_moves_nothing(portal):
    portal.put("a.xml", b"sin tocar")
    assert "funciona. Ficheros por recoger: 1" in run("canal", "portal", "--probar")
    assert (portal.waiting(), portal.delivered()) == (["a.xml"], [])
    for key, cause in (("stranger", "no acepta al usuario"), ("no_rename", "No se puede renombrar")):
        assert cause in run("canal", "portal", *portal.options(key), "--probar", status=1)
    assert portal.delivered() == []


def test_the_key_is_kept_encrypted_and_its_file_is_not_needed(relevo, remote, tmp_path, settings):
    key = shutil.copy(remote.server.folder / "client", tmp_path / "la-clave")
    run("canal", "portal", *remote.options(key))
    key.unlink()
    run("canal", "portal", "--probar")
    stored = serializers.serialize("json", [*Canal.objects.all(), *CambioMaestro.objects.all()])
    assert "la-clave" not in stored and "PRIVATE" not in stored
    settings.SECRET_KEY = "otra"
    assert "vuelva a cargarla" in run("procesar", status=1)


def test_the_admin_adds_and_tries_a_channel_and_never_shows_its_key(relevo, remote, user, client):
    def post(url, **changes):
        with key.open("rb") as file:
            return save(client, url, form | {"clave_privada": file} | changes, follow=True)

    key = remote.server.folder / "client"
    form = {"nombre": "portal", "activo": "on", "servidor": "127.0.0.1", "puerto": remote.server.port, "_probar": "1"}
    form |= {"usuario": getpass.getuser(), "huella": remote.server.fingerprint(), "agentes": "0101"}
    form |= {"recoger": remote.to_us, "dejar": remote.from_us}
    client.force_login(user("Administración"))
    (link := remote.to_us.with_name("enlace")).symlink_to(remote.to_us)
    assert "son la misma" in text(post(admin_url(Canal, "add"), dejar=link))
    assert "obligatorio" in text(post(admin_url(Canal, "add"), agentes=""))
    pages = [post(admin_url(Canal, "add"), huella="mala"), post(admin_url(Canal, "add"))]
    assert "Debe ser «SHA256:»" in text(pages[0]) and "El canal «portal» funciona" in text(pages[1])
    channel = Canal.objects.get()
    change, listing = admin_url(Canal, "change", channel.pk), admin_url(Canal, "changelist")
    pages += [client.get(change), post(change, clave_privada="", dejar=remote.from_us / "no")]
    assert html(pages[2]).xpath("//input[@name='agentes']/@value") == ["0101"]
    assert "no existe en el servidor" in text(pages[3])
    action = {"action": "probar_los_elegidos", "_selected_action": channel.pk}
    assert "no funciona" in text(client.post(listing, action, follow=True))

    client.force_login(user("Supervisión"))
    assert "no funciona" not in text(client.post(listing, action, follow=True))
    pages += [client.get(change), client.get(listing)]
    pages += [client.get(admin_url(CambioMaestro, "change", entry.pk)) for entry in CambioMaestro.objects.all()]
    for page in pages:
        assert page.status_code == 200
        assert not [
            secret for secret in (channel.clave_cifrada, *key.read_text().split("\n")[1:-2]) if secret in page.text
        ]


def test_a_key_given_in_place_of_its_file_is_not_printed(portal):
    key = (portal.server.folder / "client").read_text()
    assert "KEY" not in run("canal", "portal", f"--clave-privada={key}", status=1)


def test_a_key_is_read_however_windows_saved_it(server):
    public = " ".join((server.folder / "client.pub").read_text().split()[:2])
    for encoding in ("utf-8-sig", "utf-16"):
        poner_clave(channel := Canal(), (server.folder / "client").read_text().replace("\n", " \r\n").encode(encoding))
        assert channel.clave_publica == public
