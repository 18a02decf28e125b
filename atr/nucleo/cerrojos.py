"""Let one process at a time do a job, across every machine that shares the database.

Both kinds of lock die with their process, so a killed run leaves nothing to clean up.
"""

import fcntl
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import Error, connection


@contextmanager
def cerrojo(nombre: str, *, espera: float = 0) -> Iterator[bool]:
    """Yield whether the lock was obtained within `espera` seconds."""
    tomar = _de_postgresql if connection.vendor == "postgresql" else _de_fichero
    with tomar(nombre, espera) as tomado:
        yield tomado


@contextmanager
def turno_de_escritura() -> Iterator[None]:
    """Queue for SQLite's one writer.

    SQLite's own wait is to sleep and try again, and a clerk can lose to a long import many times in
    a row. The kernel wakes whoever waits on this lock the moment that it is free.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    with ruta_de_cerrojo("escritura").open("a") as fichero:
        fcntl.flock(fichero, fcntl.LOCK_EX)
        yield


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
