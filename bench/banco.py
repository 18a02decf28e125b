"""Installations, driven from outside as an operator would."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any
from uuid import uuid4
from zoneinfo import ZoneInfo

import psycopg

from bench.coste import Coste, esperar

PROYECTO = Path(__file__).parent.parent
# Fixed, so that no figure depends on the day of the run. Both are working days.
HOY, MANANA = date(2026, 12, 3), date(2026, 12, 4)


class Banco:
    """On SQLite or, given a PostgreSQL server's URL, in a database of its own there."""

    def __init__(self, carpeta: Path, servidor: str) -> None:
        self.carpeta, self.servidor, self.buzon = carpeta, servidor, carpeta / "datos" / "buzon"
        carpeta.mkdir(parents=True, exist_ok=True)
        if not (nombre := carpeta / "base").exists():
            nombre.write_text(f"relevo_bench_{uuid4().hex}")
        self.base = nombre.read_text()
        ajenas = ("RELEVO_", "DJANGO_", "PYTHONDONTWRITEBYTECODE")
        self.entorno = {nombre: valor for nombre, valor in os.environ.items() if not nombre.startswith(ajenas)}
        self.entorno |= {
            "RELEVO_DATOS": str(carpeta / "datos"),
            "DATABASE_URL": servidor and f"{servidor}/{self.base}",
            "PYTHONPATH": str(PROYECTO / "bench" / "reloj"),
        }
        self.ir_a(HOY)

    def crear(self, original: "Banco | None" = None) -> None:
        """Empty, or as a copy."""
        if original:
            shutil.copytree(original.carpeta / "datos", self.carpeta / "datos")
            # Its clock must not go back.
            self.entorno["BENCH_DESFASE"] = original.entorno["BENCH_DESFASE"]
        self._en_el_servidor(
            f"CREATE DATABASE {self.base} TEMPLATE {original.base if original else 'template0'} ENCODING 'UTF8'"
        )
        if original:
            # A copy stays silent until then.
            self.medir("reanudar")

    def borrar(self) -> None:
        self._en_el_servidor(f"DROP DATABASE IF EXISTS {self.base} WITH (FORCE)")
        shutil.rmtree(self.carpeta)

    def _en_el_servidor(self, sql: str) -> None:
        if self.servidor:
            with psycopg.connect(f"{self.servidor}/postgres", autocommit=True) as conexion:
                conexion.execute(sql)

    def ir_a(self, dia: date) -> None:
        """Set the clock of the commands to come to ten in the morning. From there it runs."""
        momento = datetime(dia.year, dia.month, dia.day, 10, tzinfo=ZoneInfo("Europe/Madrid"))
        self.entorno["BENCH_DESFASE"] = str(momento.timestamp() - time.time())

    @property
    def ahora(self) -> float:
        return time.time() + float(self.entorno["BENCH_DESFASE"])

    def python(self, *argumentos: Any, **opciones: Any) -> "subprocess.Popen[bytes]":
        opciones.setdefault("stdout", subprocess.DEVNULL)
        return subprocess.Popen([sys.executable, *map(str, argumentos)], cwd=PROYECTO, env=self.entorno, **opciones)

    def medir(self, *orden: Any, estados: Collection[int] = (0,)) -> Coste:
        inicio = time.perf_counter()
        return esperar(self.python("manage.py", *orden), inicio, estados)

    def enviados(self) -> Counter[str]:
        """The files in the outbox, by schema."""
        return Counter(ruta.stem.split("_", 2)[2] for ruta in self.buzon.glob("salida/*/*.xml"))

    @contextmanager
    def sirviendo(self) -> Iterator[int]:
        with socket.create_server(("127.0.0.1", 0)) as libre:
            puerto = libre.getsockname()[1]
        with self.python("manage.py", "servir", "--puerto", puerto, stdout=subprocess.PIPE) as servidor:
            try:
                next(linea for linea in servidor.stdout or () if b"http://" in linea)
                yield puerto
            finally:
                servidor.terminate()
