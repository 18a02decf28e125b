"""Throwaway installations, driven from outside as an operator would."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import psycopg

from atr.demo import datos
from atr.demo.mensajes import Remitente

PROYECTO = Path(__file__).parent.parent
ENTRANTE, SALIENTE = Remitente("0101"), Remitente("0202")


@dataclass(frozen=True, slots=True)
class Coste:
    segundos: float
    # The peak of the largest process.
    mb: int

    def __add__(self, otro: "Coste") -> "Coste":
        return Coste(self.segundos + otro.segundos, max(self.mb, otro.mb))


class Banco:
    def __init__(self, carpeta: Path, url: str) -> None:
        self.carpeta, self.buzon = carpeta, carpeta / "datos" / "buzon"
        self.entorno = {nombre: valor for nombre, valor in os.environ.items() if not nombre.startswith("RELEVO_")}
        self.entorno |= {"RELEVO_DATOS": str(carpeta / "datos"), "DATABASE_URL": url}

    def lanzar(self, *orden: Any, **opciones: Any) -> "subprocess.Popen[bytes]":
        opciones.setdefault("stdout", subprocess.DEVNULL)
        return subprocess.Popen(
            [sys.executable, "manage.py", *map(str, orden)], cwd=PROYECTO, env=self.entorno, **opciones
        )

    def medir(self, *ordenes: list[Any]) -> Coste:
        """Run the commands at the same time."""
        inicio, picos = time.perf_counter(), []
        for proceso in [self.lanzar(*orden) for orden in ordenes]:
            _, estado, uso = os.wait4(proceso.pid, 0)
            proceso.returncode = estado
            if estado:
                raise SystemExit(f"{proceso.args!r} failed")
            picos.append(uso.ru_maxrss >> (20 if sys.platform == "darwin" else 10))
        return Coste(time.perf_counter() - inicio, max(picos))

    def preparar(self, puntos: int) -> Coste:
        """Return what loading the points cost."""
        self.medir(["preparar", "--nombre", "Banco", "--gas", datos.DISTRIBUIDORA, "--comunidad", "MD"])
        agentes = [{"codigo": uno.codigo, "sector": "gas", "nombre": "Inventado"} for uno in (ENTRANTE, SALIENTE)]
        (tabla := self.carpeta / "tabla.csv").write_bytes(datos.tabla(agentes))
        self.medir(["importar_agentes", tabla])
        with tabla.open("w", encoding="utf-8", newline="") as destino:
            filas = (datos.punto_de_gas(numero, SALIENTE.codigo) for numero in range(puntos))
            datos.escribir_tabla(destino, datos.punto_de_gas(0, SALIENTE.codigo), filas)
        return self.medir(["importar_puntos", tabla])

    def cambios(self, numeros: range) -> Path:
        """A folder with a switch to a file."""
        (lote := self.carpeta / f"lote-{numeros.start}").mkdir()
        for numero in numeros:
            (lote / f"{numero:07d}.xml").write_bytes(ENTRANTE.cambio(numero + 1, numero))
        os.sync()
        return lote

    def enviados(self) -> int:
        return sum(1 for _ in self.buzon.glob("salida/*/*.xml"))

    @contextmanager
    def sirviendo(self) -> Iterator[int]:
        with socket.create_server(("127.0.0.1", 0)) as libre:
            puerto = libre.getsockname()[1]
        with self.lanzar("servir", "--puerto", puerto, stdout=subprocess.PIPE) as servidor:
            try:
                next(linea for linea in servidor.stdout or () if b"http://" in linea)
                yield puerto
            finally:
                servidor.terminate()


@contextmanager
def banco(servidor: str) -> Iterator[Banco]:
    """On SQLite or, given a PostgreSQL server's URL, in a new database there."""
    with ExitStack() as pila:
        url = ""
        if servidor:
            conexion = pila.enter_context(psycopg.connect(f"{servidor}/postgres", autocommit=True))
            nombre = f"relevo_bench_{uuid4().hex}"
            conexion.execute(f"CREATE DATABASE {nombre} TEMPLATE template0 ENCODING 'UTF8'")
            pila.callback(conexion.execute, f"DROP DATABASE {nombre} WITH (FORCE)")
            url = f"{servidor}/{nombre}"
        yield Banco(Path(pila.enter_context(TemporaryDirectory(prefix="relevo-bench-"))), url)
