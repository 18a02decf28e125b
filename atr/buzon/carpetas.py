"""The data folder and its mailbox, with who may read them."""

import ctypes
import grp
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from django.conf import settings

from maestras.herramientas.errores import ErrorDeNegocio

ENTRADA, PROCESADOS, RECHAZADOS, SALIDA = "entrada", "procesados", "rechazados", "salida"
LECTURAS = "lecturas"
# Outbound files wait here, whole, to be renamed into SALIDA.
PREPARADOS = "preparados"
MUCHOS_FICHEROS = 100


def ruta(nombre: str) -> Path:
    return Path(settings.DATOS, "buzon", nombre)


def modo_de_fichero() -> int:
    return 0o660 if settings.GRUPO_BUZON else 0o600


def crear() -> None:
    """Create the folders, and set their permissions again: the transport's group may have changed."""
    settings.DATOS.mkdir(0o700, parents=True, exist_ok=True)
    _abrir_al_grupo(settings.DATOS, 0o710)
    for carpeta in (ruta(""), *map(ruta, (ENTRADA, LECTURAS, PROCESADOS, RECHAZADOS, SALIDA, PREPARADOS))):
        carpeta.mkdir(exist_ok=True)
    for carpeta in (ruta(""), ruta(PREPARADOS)):
        _abrir_al_grupo(carpeta, 0o2710)
    for carpeta in (*map(ruta, (ENTRADA, LECTURAS, PROCESADOS, RECHAZADOS, SALIDA)), *ruta(SALIDA).glob("*/")):
        _abrir_al_grupo(carpeta, 0o2770)


def asegurar(carpeta: Path) -> Path:
    """A folder of the mailbox, made again if the transport has removed it."""
    if not carpeta.is_dir():
        asegurar(carpeta.parent)
        carpeta.mkdir(exist_ok=True)
        _abrir_al_grupo(carpeta, 0o2770)
    return carpeta


def nombre_libre(primero: Path) -> Path:
    """NAME, or else NAME_2, NAME_3... A retailer may use one name for years, so the next is found by halving."""

    def numerado(numero: int) -> Path:
        return primero.with_name(f"{primero.stem}_{numero}{primero.suffix}") if numero > 1 else primero

    ocupado, libre = 0, 1
    while os.path.lexists(numerado(libre)):
        ocupado, libre = libre, 2 * libre
    while libre - ocupado > 1:
        medio = (ocupado + libre) // 2
        ocupado, libre = (medio, libre) if os.path.lexists(numerado(medio)) else (ocupado, medio)
    return numerado(libre)


def escribir(camino: str, contenido: bytes) -> None:
    """Not yet flushed. A file object, or a `Path`, would cost as much as the write."""
    descriptor = os.open(camino, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    try:
        if settings.GRUPO_BUZON:
            os.fchmod(descriptor, modo_de_fichero())
        while contenido:
            contenido = contenido[os.write(descriptor, contenido) :]
    finally:
        os.close(descriptor)


def sincronizar(camino: Path | str) -> None:
    """Make a file's content, or a folder's entries, survive a power cut."""
    descriptor = os.open(camino, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sincronizar_varios(carpeta: Path, nombres: Sequence[str]) -> None:
    """The folder and these files of it. For many, Linux flushes the whole file system far sooner."""
    if len(nombres) < MUCHOS_FICHEROS or sys.platform != "linux":
        for camino in (*(carpeta / nombre for nombre in nombres), carpeta):
            sincronizar(camino)
        return
    descriptor = os.open(carpeta, os.O_RDONLY)
    try:
        if ctypes.CDLL(None, use_errno=True).syncfs(descriptor):
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(carpeta))
    finally:
        os.close(descriptor)


@contextmanager
def sincronizando(carpeta: Path, nombres: Sequence[str]) -> Iterator[None]:
    """`sincronizar_varios` while the block runs. It is done, or has raised, when the block ends."""
    terminar: Callable[[], None]
    with ThreadPoolExecutor(1) as disco:
        try:
            terminar = disco.submit(sincronizar_varios, carpeta, nombres).result
        except RuntimeError:
            # The machine has no thread to spare.
            terminar = partial(sincronizar_varios, carpeta, nombres)
        yield
        terminar()


def _abrir_al_grupo(carpeta: Path, modo: int) -> None:
    if not settings.GRUPO_BUZON:
        carpeta.chmod(0o700)
        return
    try:
        os.chown(carpeta, -1, grp.getgrnam(settings.GRUPO_BUZON).gr_gid)
    except KeyError:
        raise ErrorDeNegocio(f"No existe el grupo «{settings.GRUPO_BUZON}» (RELEVO_GRUPO_BUZON).") from None
    carpeta.chmod(modo)
