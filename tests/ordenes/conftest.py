"""Installations on disk, driven through real processes. With DATABASE_URL, each gets its own database there."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from uuid import uuid4

import pytest

from atr.demo import datos
from tests.installation import AGENTS, OLD, US, Sent

PROJECT = Path(__file__).parents[2]
SERVER = os.environ.get("DATABASE_URL", "").rpartition("/")[0]
POINTS = range(1, 601)


@contextmanager
def database(template="template0"):
    if not SERVER:
        yield ""
        return
    import psycopg

    name = f"test_relevo_{uuid4().hex}"
    with psycopg.connect(f"{SERVER}/postgres", autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8'")
        try:
            yield name
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class OnDisk:
    def __init__(self, folder, database_name=""):
        self.folder, self.data, self.database_name = folder, folder / "datos", database_name
        self.inbox = self.data / "buzon" / "entrada"

    def start(self, *arguments, **options):
        environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        environment["RELEVO_DATOS"] = str(self.data)
        environment["DATABASE_URL"] = self.database_name and f"{SERVER}/{self.database_name}"
        command = [sys.executable, str(PROJECT / "manage.py"), *map(str, arguments)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen(command, env=environment, cwd=self.folder, text=True, **pipes, **options)

    def run(self, *arguments, status=0, **options):
        return self.finish(self.start(*arguments, **options), status)

    @staticmethod
    def finish(process, *statuses):
        output = process.communicate(timeout=300)[0]
        assert process.returncode in (statuses or (0,)) and "Traceback" not in output, output
        return output

    def file(self, content):
        (path := self.folder / uuid4().hex).write_bytes(content)
        return path

    def show(self, key):
        return json.loads(self.run("consultar", key, "--json"))

    def count(self, table):
        """The rows that are committed."""
        if SERVER:
            import psycopg

            opened = psycopg.connect(f"{SERVER}/{self.database_name}")
        else:
            opened = sqlite3.connect(self.data / "relevo.sqlite3", timeout=60)
        with closing(opened):
            return opened.execute(f"SELECT COUNT(*) FROM {table}").fetchone()[0]

    def outbox(self):
        return [Sent(path) for path in sorted(self.data.glob("buzon/salida/*/*"))]


@pytest.fixture(scope="session")
def prepared_on_disk(tmp_path_factory):
    with database() as name:
        installation = OnDisk(tmp_path_factory.mktemp("prepared"), name)
        installation.run("preparar", "--nombre", "Pruebas", "--gas", US, "--comunidad", "MD")
        installation.run("importar_agentes", installation.file(datos.tabla(AGENTS)))
        points = [datos.punto_de_gas(number, OLD.codigo) for number in POINTS]
        installation.run("importar_puntos", installation.file(datos.tabla(points)))
        yield installation


@pytest.fixture
def on_disk(prepared_on_disk, tmp_path):
    with database(prepared_on_disk.database_name) as name:
        installation = OnDisk(tmp_path, name)
        shutil.copytree(prepared_on_disk.data, installation.data)
        yield installation
