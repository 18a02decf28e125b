"""The backup's file: a tar.gz of the data folder, with a snapshot in place of the database."""

import gzip
import os
import shutil
import stat
import tarfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO

from maestras.herramientas.errores import causa_del_sistema

# A backup holds one of the two: SQLite's own database, or the rows of PostgreSQL's tables.
BASE, TABLAS = "relevo.sqlite3", "tablas.sqlite3"
CLAVE, BUZON = "clave_secreta", "buzon"
_EN_MEMORIA = 16 << 20


class Escritor:
    def __init__(self, archivo: tarfile.TarFile, temporal: Path) -> None:
        self._archivo, self._temporal = archivo, temporal

    def anadir(self, ruta: Path, nombre: str, *, seguir: bool = True) -> list[str]:
        """A file, or a folder with all that it holds. Return why each thing that was left out was."""
        try:
            estado = ruta.stat(follow_symlinks=seguir)
            hijas = sorted(ruta.iterdir()) if stat.S_ISDIR(estado.st_mode) else None
            # Whoever writes to the mailbox must not be able to make a backup follow a link.
            if hijas is None and not stat.S_ISREG(estado.st_mode):
                return []
            contenido = self._leer(ruta, seguir) if hijas is None else None
        except FileNotFoundError:
            # The transport may collect a file at any moment.
            return []
        except OSError as error:
            if error.filename != str(ruta):
                raise
            return [causa_del_sistema(error)]
        if contenido:
            with contenido:
                self._escribir(nombre, estado.st_mtime_ns, estado.st_mode, contenido)
            return []
        self._escribir(nombre, estado.st_mtime_ns, estado.st_mode, None)
        return [causa for hija in hijas or () for causa in self.anadir(hija, f"{nombre}/{hija.name}", seguir=False)]

    def anadir_la_base(self, ruta: Path, nombre: str, tomada: float) -> None:
        with ruta.open("rb") as contenido:
            self._escribir(nombre, int(tomada * 10**9), 0o600, contenido)

    def _leer(self, ruta: Path, seguir: bool) -> IO[bytes]:
        """Whole and first: one that failed or shrank while it was being archived would ruin the archive."""
        marcas = os.O_NONBLOCK | (0 if seguir else os.O_NOFOLLOW)
        with open(ruta, "rb", opener=lambda camino, modo: os.open(camino, modo | marcas)) as fichero:
            contenido = SpooledTemporaryFile(_EN_MEMORIA, dir=str(self._temporal))  # noqa: SIM115 - the caller closes it
            while trozo := _trozo(fichero, ruta):
                contenido.write(trozo)
        return contenido

    def _escribir(self, nombre: str, momento_ns: int, modo: int, contenido: IO[bytes] | None) -> None:
        miembro = tarfile.TarInfo(nombre)
        miembro.mode, miembro.mtime = stat.S_IMODE(modo), max(0, momento_ns // 10**9)
        # The inbox is read in order of time, and a float would round that.
        miembro.pax_headers = {"mtime": f"{Decimal(momento_ns).scaleb(-9):f}"}
        if contenido is None:
            miembro.type = tarfile.DIRTYPE
        else:
            miembro.size = contenido.seek(0, os.SEEK_END)
            contenido.seek(0)
        self._archivo.addfile(miembro, contenido)
        # tarfile would remember every member.
        self._archivo.members.clear()  # type: ignore[attr-defined]


def _trozo(fichero: IO[bytes], ruta: Path) -> bytes:
    try:
        return fichero.read(1 << 20)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(ruta)) from None


@contextmanager
def escribir(ruta: Path) -> Iterator[Escritor]:
    ruta.touch(0o600)
    with tarfile.open(ruta, "w:gz", compresslevel=1) as archivo:
        yield Escritor(archivo, ruta.parent)


@dataclass(slots=True)
class Extraido:
    base: Path | None = None
    tomada: float = field(default_factory=time.time)
    # Whether the mailbox was open to the transport's group.
    con_grupo: bool = False


def extraer(origen: Path, carpeta: Path) -> Extraido:
    """Only files and folders, only inside `carpeta`, and only for their owner."""
    extraido = Extraido()
    with gzip.open(origen) as flujo, tarfile.open(fileobj=flujo, mode="r|") as archivo:
        while miembro := archivo.next():
            archivo.members.clear()  # type: ignore[attr-defined]
            nombre = PurePosixPath(miembro.name)
            if nombre.is_absolute() or ".." in nombre.parts or not (miembro.isfile() or miembro.isdir()):
                raise tarfile.TarError
            ruta = carpeta / nombre
            if (contenido := archivo.extractfile(miembro)) is None:
                ruta.mkdir(parents=True, exist_ok=True)
                extraido.con_grupo |= nombre.parts[:1] == (BUZON,) and bool(miembro.mode & stat.S_ISGID)
                continue
            ruta.parent.mkdir(parents=True, exist_ok=True)
            ruta.touch(0o600)
            with ruta.open("wb") as copia:
                shutil.copyfileobj(contenido, copia)
            momento = int(Decimal(miembro.pax_headers.get("mtime", miembro.mtime)).scaleb(9))
            os.utime(ruta, ns=(momento, momento))
            if str(nombre) in (BASE, TABLAS):
                extraido.base, extraido.tomada = ruta, miembro.mtime
        # gzip checks its checksum only on reaching the end.
        flujo.read()
    return extraido
