"""A copy of an installation keeps to itself, and data that are not this code's or this folder's are refused."""

import os
import shutil
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from atr.buzon import carpetas
from atr.explotacion import instalacion, retenidos
from atr.listados import salud
from atr.models import AvisoAlConsumidor, Instalacion, Restauracion, Solicitud
from atr.nucleo import apertura, cola, correo, lugar, silencio
from tests.installation import NEW

OLD_ONE, NEW_ONE = NEW.id("A1_02", 1), NEW.id("A1_02", 2)
postgresql_only = pytest.mark.skipif(connection.vendor == "sqlite", reason="the folder holds SQLite's database")


def run(*arguments, status=0):
    output, code = StringIO(), 0
    try:
        call_command(*arguments, stdout=output, stderr=output)
    except SystemExit as stop:
        code = stop.code
    assert code == status, output.getvalue()
    return output.getvalue()


def switch(number):
    return NEW.cambio_simple(number, number, modeffectdate="04", reqtransferdate="2026-12-04")


@pytest.fixture
def working(relevo, monkeypatch):
    """With a switch that is due tomorrow."""
    monkeypatch.setattr("atr.explotacion.migraciones.migrar", lambda: None)
    relevo.gas_points(1, 2)
    relevo.exchange(switch(1))
    return relevo


@pytest.fixture
def copy(settings, tmp_path, monkeypatch):
    def move_to_it(*, folder=True, database=True):
        if folder:
            settings.DATOS = shutil.copytree(settings.DATOS, tmp_path / "copia")
        if database and connection.vendor != "sqlite":
            monkeypatch.setattr(lugar, "_base", lambda: "otra")

    return move_to_it


def next_day(relevo):
    relevo.go_to("2026-12-04")
    relevo.load_readings((1, "2026-12-04", 10), (2, "2026-12-04", 10))
    run("procesar")
    return [relevo.state(request) for request in (OLD_ONE, NEW_ONE)]


def test_in_a_copy_only_new_requests_activate_until_it_is_resumed(working, copy):
    copy()
    run("procesar")
    working.receive(switch(2))
    assert next_day(working) == ["aceptada", "activada"]
    assert "«reanudar»" in run("diagnosticar", status=1)

    assert f"{OLD_ONE} (" in run("reanudar", "--simular")
    assert silencio.en_silencio()
    assert "vuelven a avanzar solas: 1." in run("reanudar")
    run("procesar")
    assert (working.state(OLD_ONE), salud.problemas()) == ("activada", [])
    assert "No estaba en silencio" in run("reanudar")


def test_preparing_a_copy_does_not_wake_it(working, copy):
    copy()
    run("preparar")
    assert silencio.en_silencio()


def test_an_installation_that_stays_is_never_silenced(working, settings, tmp_path):
    (settings.DATOS / lugar.MARCA).chmod(0o400)
    (tmp_path / "enlace").symlink_to(settings.DATOS)
    settings.DATOS = tmp_path / "enlace"
    run("preparar")
    run("procesar")
    assert not silencio.en_silencio()


def test_a_renamed_folder_is_a_move_unless_it_may_be_another_mount_point(working, settings, tmp_path):
    settings.DATOS = settings.DATOS.rename(tmp_path / "otra")
    run("procesar")
    assert silencio.en_silencio() == (connection.vendor == "sqlite")


@postgresql_only
@pytest.mark.parametrize("half", ["folder", "database"])
def test_a_copy_of_one_half_is_refused_until_it_replaces_the_original(working, copy, settings, half):
    before = lugar.identificador_de_la_carpeta()
    copy(**{"folder": False, "database": False, half: True})
    assert all("es una copia" in run(command, status=1) for command in ("procesar", "preparar"))
    run("reanudar")
    run("procesar")
    assert not silencio.en_silencio() and lugar.identificador_de_la_carpeta() != before


def test_what_arrived_before_a_restore_is_held_and_marked_for_billing(working):
    working.go_to("2026-12-03", "12:00")
    last = working.request(OLD_ONE).pk
    Restauracion.objects.create(momento=timezone.now(), suelos={Solicitud._meta.db_table: last}, abiertas=[last])
    silencio.callar(por_restauracion=True)
    working.receive(switch(2), received=timezone.now().replace(hour=9))
    assert next_day(working) == ["aceptada", "aceptada"]
    working.receive(switch(3))
    assert list(map(silencio.tras_restaurar(), Solicitud.objects.order_by("pk"))) == [True, True, False]


def test_what_a_restore_may_send_again_is_named(working):
    working.receive(switch(2))
    mail = correo.encolar("Su cambio", "", ["ana@example.org"])
    notice = {"creado_en": timezone.now(), "asunto": "Su cambio", "direccion": {}, "correo": mail}
    AvisoAlConsumidor.objects.create(solicitud=working.request(OLD_ONE), **notice)
    silencio.callar(por_restauracion=True)
    for name, seconds in (("old.xml", -60), ("new.xml", 60)):
        (path := carpetas.ruta("entrada") / name).write_bytes(switch(3))
        os.utime(path, (timezone.now().timestamp() + seconds,) * 2)
    told = run("reanudar", "--simular")
    for line in (f"_A202.xml ({OLD_ONE})", f"A202 para {NEW.codigo} ({NEW_ONE})", "old.xml", f"Su cambio ({OLD_ONE})"):
        assert line in told
    assert "new.xml" not in told


@pytest.mark.parametrize(("decision", "delivered"), [("enviar", 2), ("descartar", 0)])
def test_a_backups_outbox_goes_out_only_when_asked_for(working, decision, delivered):
    retenidos.retener(carpetas.ruta(""))
    silencio.callar(por_restauracion=True)
    assert "buzon/retenidos: 2. No salen." in run("reanudar")
    assert list(carpetas.ruta("salida").glob("*/*")) == []
    assert "tenía por entregar: 2" in run("diagnosticar", status=1)
    run("reanudar", "--retenidos", decision)
    assert (len(list(carpetas.ruta("salida").glob("*/*"))), salud.problemas()) == (delivered, [])


@pytest.mark.parametrize("identifier", [None, "de otra instalación"])
def test_any_other_folder_is_refused_and_left_as_it_was(working, settings, tmp_path, identifier):
    settings.DATOS = tmp_path / "ajena"
    settings.DATOS.mkdir()
    if identifier:
        (settings.DATOS / lugar.MARCA).write_text(identifier)
    before = list(settings.DATOS.iterdir())
    for command in (["procesar"], ["preparar"], ["reanudar"], ["exportar_puntos", tmp_path / "p.csv"]):
        assert "no es la carpeta de datos de esta base" in run(*command, status=1)
    assert cola.ejecutar(cola.PUBLICAR) is None
    assert list(settings.DATOS.iterdir()) == before
    # A folder that is lost can be replaced, but not by another installation's.
    run("reanudar", "--carpeta-nueva", status=1 if identifier else 0)
    run("procesar", status=1 if identifier else 0)


def test_pages_are_refused_on_another_folder(working, client, settings, tmp_path):
    settings.DATOS = tmp_path
    pages = [client.get(address) for address in ("/entrar/", "/salud/")]
    assert [page.status_code for page in pages] == [503, 503] and str(tmp_path) not in pages[0].text


@pytest.mark.parametrize("newer", ["version", "migration"])
def test_newer_data_are_refused(working, newer):
    Instalacion.objects.update(sello="otro", **({"version": "10.0.0"} if newer == "version" else {}))
    if newer == "migration":
        MigrationRecorder(connection).record_applied("atr", "9999_futura")
    assert all("posterior" in run(command, status=1) for command in ("procesar", "preparar"))
    assert Instalacion.objects.get().sello == "otro"


def test_nothing_runs_after_an_upgrade_until_preparar_has_finished(working, monkeypatch):
    def killed():
        raise KeyboardInterrupt

    monkeypatch.setattr(apertura, "_sello", lambda: "con códigos nuevos")
    assert "«preparar»" in run("procesar", status=1)
    with monkeypatch.context() as patch:
        patch.setattr(instalacion, "cargar_codigos", killed)
        run("preparar", status=1)
    assert "«preparar»" in run("procesar", status=1)
    run("preparar")
    run("procesar")
