"""Backups and restores through the real commands. With DATABASE_URL, also from each database into the other."""

import grp
import json
import os

import pytest

from tests.installation import NEW
from tests.ordenes.conftest import SERVER, OnDisk, database
from tests.ordenes.test_procesos_reales import ONE_OF_EACH, fill_inbox, written

# Every row of every table but those that a backup or a restore writes.
ROWS = """
import json
from django.apps import apps
from django.core import serializers
OWN = ("Latido", "Restauracion", "Instalacion", "Silencio")
models = [m for m in apps.get_models() if not m._meta.proxy and m.__name__ not in OWN]
rows = serializers.serialize("json", (row for model in models for row in model._base_manager.order_by("pk")))
print(rows)
"""


@pytest.fixture
def empty(tmp_path):
    with database() as name:
        (tmp_path / "other").mkdir()
        yield OnDisk(tmp_path / "other", name)


def test_a_backup_taken_during_an_import_restores_to_a_whole_installation(on_disk, empty, tmp_path, monkeypatch):
    fill_inbox(on_disk)
    running = on_disk.start("procesar")
    on_disk.run("copia", backup := tmp_path / "copia.tar.gz")
    on_disk.finish(running)
    assert backup.stat().st_mode & 0o777 == 0o600

    assert "dañada" in empty.run("restaurar", empty.file(backup.read_bytes()[:-4]), status=1)
    # This one fails with every row already loaded.
    assert "diez cifras" in empty.run("restaurar", backup, "--numerar-desde", 10**10, status=1)
    monkeypatch.setenv("RELEVO_GRUPO_BUZON", grp.getgrgid(os.getgid()).gr_name)
    empty.run("restaurar", backup)
    assert empty.outbox() == []
    empty.run("reanudar", "--retenidos", "enviar")
    assert {path.stat().st_mode & 0o7777 for path in empty.data.glob("buzon/*/**/*.xml")} == {0o660}
    assert {path.stat().st_mode & 0o7777 for path in (empty.inbox, *empty.data.glob("buzon/salida/*"))} == {0o2770}
    assert (empty.data / "clave_secreta").stat().st_mode & 0o777 == 0o600
    assert (empty.data / "clave_secreta").read_text() == (on_disk.data / "clave_secreta").read_text()
    assert "no está vacía" in empty.run("restaurar", backup, status=1)

    (empty.inbox / "nuevo.xml").write_bytes(NEW.cambio(9999, 9999))
    empty.run("procesar")
    assert sum((written(empty) - ONE_OF_EACH).values()) == 1 and not ONE_OF_EACH - written(empty)
    assert max(int(file["reqcode"]) for file in empty.outbox()) > 1_000_000


@pytest.mark.skipif(not SERVER, reason="needs both databases")
def test_every_row_survives_the_way_to_sqlite_and_back(on_disk, empty, tmp_path):
    def rows(installation):
        return json.loads(installation.run("shell", "-v0", "-c", f"exec({ROWS!r}, {{}})"))

    on_disk.run("importar", on_disk.file(NEW.cambio(1, 1)), on_disk.file(NEW.reclamacion(2, 2)))
    on_disk.run("tramitar", NEW.id("A1_42", 1), "activar", "lectura=7")
    on_disk.run("createsuperuser", "--noinput", "--username", "ñ")
    (tmp_path / "sqlite").mkdir()
    before, source = rows(on_disk), on_disk
    for target in (OnDisk(tmp_path / "sqlite"), empty):
        source.run("copia", backup := source.folder / "copia.tar.gz")
        target.run("restaurar", backup)
        assert rows(target) == before
        source = target
    empty.run("createsuperuser", "--noinput", "--username", "otro")
    (tmp_path / "again").mkdir()
    assert "DATABASE_URL no está vacía" in OnDisk(tmp_path / "again", empty.database_name).run(
        "restaurar", backup, status=1
    )
