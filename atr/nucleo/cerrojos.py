"""Let one process at a time do a job, across every machine that shares the database.

Both kinds of lock die with their process, so a killed run leaves nothing to clean up. django-pglock would not do for
PostgreSQL's: it takes a lost connection for a lock that is held, and cannot tell a stalled holder from a busy one.
"""

import fcntl
import os
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import Error, connection

from maestras.herramientas import base_de_datos
from maestras.herramientas.errores import FalloDeLaMaquina

_CON_TURNO = ContextVar("con_turno", default=False)


@contextmanager
def cerrojo(nombre: str, *, espera: float = 0) -> Iterator[bool]:
    """Yield whether the lock was obtained within `espera` seconds. Raise if its holder did nothing all that time."""
    tomar = _de_postgresql if connection.vendor == "postgresql" else _de_fichero
    with tomar(nombre, espera) as tomado:
        yield tomado


@contextmanager
def turno_de_escritura() -> Iterator[None]:
    """Queue for SQLite's one writer.

    SQLite's own wait is to sleep and try again, and a clerk can lose to a long import many times in
    a row. The kernel wakes whoever waits on this lock the moment that it is free. Whoever has the turn keeps
    it for what runs after the commit.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block or _CON_TURNO.get():
        yield
        return
    with open(ruta_de_cerrojo("escritura"), "r+b", buffering=0, opener=_creandolo) as fichero:
        if not _esperar(fichero):
            raise base_de_datos.ocupada([fichero.read().decode(errors="replace").strip()])
        with suppress(OSError):
            fichero.write(base_de_datos.este_proceso().ljust(200).encode())
        marca = _CON_TURNO.set(True)
        try:
            yield
        finally:
            _CON_TURNO.reset(marca)


def _creandolo(camino: str, marcas: int) -> int:
    return os.open(camino, marcas | os.O_CREAT, 0o600)


def _esperar(fichero: IO[bytes]) -> bool:
    with suppress(BlockingIOError):
        fcntl.flock(fichero, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True

    # flock has no time limit, so a thread waits. The lock lasts while either descriptor is open.
    def tomar(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        os.close(descriptor)

    hilo = threading.Thread(target=tomar, args=[os.dup(fichero.fileno())], daemon=True)
    hilo.start()
    hilo.join(base_de_datos.SEGUNDOS_DE_ESPERA)
    return not hilo.is_alive()


def ruta_de_cerrojo(nombre: str) -> Path:
    (carpeta := Path(settings.DATOS, "cerrojos")).mkdir(exist_ok=True)
    return carpeta / nombre


@contextmanager
def _de_fichero(nombre: str, espera: float) -> Iterator[bool]:
    from filelock import FileLock, Timeout

    fichero = FileLock(ruta_de_cerrojo(nombre))
    try:
        fichero.acquire(timeout=espera)
    except Timeout:
        yield False
        return
    try:
        yield True
    finally:
        fichero.release()


@contextmanager
def _de_postgresql(nombre: str, espera: float) -> Iterator[bool]:
    clave = zlib.crc32(f"relevo:{nombre}".encode())
    hasta = time.monotonic() + espera
    while not _llamar("pg_try_advisory_lock", clave):
        if time.monotonic() >= hasta:
            if espera and (quienes := base_de_datos.paradas(espera, cerrojo=clave)):
                raise FalloDeLaMaquina(str(base_de_datos.ocupada(quienes)))
            yield False
            return
        time.sleep(0.1)
    try:
        yield True
    finally:
        # A lost connection has released it already.
        with suppress(Error):
            _llamar("pg_advisory_unlock", clave)


def _llamar(funcion: str, clave: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {funcion}(%s)", [clave])
        return bool(cursor.fetchone()[0])
