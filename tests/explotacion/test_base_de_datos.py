"""A wait for a lock ends and names its holder, and a failure is told by its cause."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import OperationalError, connection, migrations, models, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from atr.explotacion import migraciones
from atr.listados import salud
from atr.nucleo import cerrojos
from maestras.herramientas import base_de_datos
from maestras.herramientas.base_de_datos import causa_de_la_base
from maestras.herramientas.errores import ErrorDeNegocio

postgresql_only = pytest.mark.skipif(connection.vendor == "sqlite", reason="is about PostgreSQL's sessions")
sqlite_only = pytest.mark.skipif(connection.vendor != "sqlite", reason="is about SQLite's one writer")


@pytest.fixture
def other(relevo):
    """Another machine's session."""
    with closing(connection.copy()) as session, session.cursor() as cursor:
        cursor.execute("SET application_name = 'relevo procesar, proceso 7 de nodo-b'")
        yield cursor


@postgresql_only
def test_a_wait_for_a_stopped_transaction_ends_and_names_it(other):
    other.execute("BEGIN; SELECT 1 FROM maestras_distribuidora FOR UPDATE")
    with connection.cursor() as cursor:
        cursor.execute("SHOW lock_timeout")
        assert cursor.fetchone() == ("1min",)
        cursor.execute("SET LOCAL lock_timeout = '20ms'")
        with pytest.raises(OperationalError) as failure, transaction.atomic():
            cursor.execute("SELECT 1 FROM maestras_distribuidora FOR UPDATE")
    assert "ocupada por: relevo procesar, proceso 7 de nodo-b (sesión " in causa_de_la_base(failure.value)


@postgresql_only
def test_a_stopped_holder_of_a_job_is_named(other, monkeypatch):
    other.execute("SELECT pg_advisory_lock(%s)", [cerrojos.zlib.crc32(b"relevo:salida")])
    with pytest.raises(ErrorDeNegocio, match="nodo-b"), cerrojos.cerrojo("salida", espera=0.01):
        pass
    assert "nodo-b" not in str(salud.problemas())
    monkeypatch.setattr(salud, "SIN_AVANZAR", salud.timedelta(0))
    assert "nodo-b" in str(salud.problemas())


@sqlite_only
def test_only_another_waits_for_the_one_writer_and_the_wait_ends_and_names_it(settings, tmp_path, monkeypatch):
    settings.DATOS = tmp_path
    monkeypatch.setattr(base_de_datos, "SEGUNDOS_DE_ESPERA", 0.01)

    def write():
        with cerrojos.turno_de_escritura():
            pass

    with cerrojos.turno_de_escritura(), ThreadPoolExecutor() as other:
        # What runs after a commit still has the turn, and must not wait for itself.
        write()
        with pytest.raises(OperationalError) as failure:
            other.submit(write).result()
    assert f"ocupada por: {base_de_datos.este_proceso()}." in causa_de_la_base(failure.value)
    monkeypatch.undo()
    with cerrojos.turno_de_escritura():
        pass


def test_a_full_disk_is_told_as_such():
    with closing(sqlite3.connect(":memory:")) as small, pytest.raises(OperationalError) as failure:
        try:
            small.executescript("PRAGMA max_page_count = 1; CREATE TABLE t (x)")
        except sqlite3.Error as error:
            raise OperationalError(*error.args) from error
    assert "el disco está lleno" in causa_de_la_base(failure.value)
    assert "preparar" not in causa_de_la_base(failure.value)


@postgresql_only
def test_a_stopped_database_is_told_as_such(db, tmp_path):
    stopped = connection.copy()
    stopped.settings_dict["HOST"] = str(tmp_path)
    with pytest.raises(OperationalError) as failure:
        stopped.ensure_connection()
    assert "está parada" in causa_de_la_base(failure.value)


def test_a_migration_that_is_not_recorded_is_not_made(django_db_setup, django_db_blocker, monkeypatch):
    def killed(*migration):
        raise KeyboardInterrupt

    # Its index is what makes Django commit before recording it.
    fields = [("id", models.AutoField(primary_key=True)), ("dato", models.IntegerField(db_index=True))]
    migration = migrations.Migration("9999_prueba", "atr")
    migration.operations = [migrations.CreateModel("Prueba", fields)]
    monkeypatch.setattr(MigrationRecorder, "record_applied", killed)
    with django_db_blocker.unblock():
        with pytest.raises(KeyboardInterrupt):
            migraciones._Ejecutor(connection).apply_migration(ProjectState(), migration)
        assert "atr_prueba" not in connection.introspection.table_names()
