"""Back up a running SQLite installation, and restore it."""

import gzip
import shutil
import sqlite3
import tarfile
import zlib
from contextlib import ExitStack, closing, suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import connection

from atr.buzon import carpetas, entrada, salida, subidas
from atr.nucleo.cerrojos import cerrojo
from maestras.herramientas.errores import ErrorDeNegocio

BASE, CLAVE = "relevo.sqlite3", "clave_secreta"
# These must match the database. The rest is only a record, and is copied without stopping anything.
_EN_MOVIMIENTO = ("buzon/entrada", "buzon/preparados", "buzon/salida", "subidas")
_ARCHIVADO = ("buzon/procesados", "buzon/rechazados")
SEGUNDOS_DE_ESPERA = 600


def copiar(destino: Path) -> None:
    """`destino` appears whole or not at all. Staff keep working; the mailbox waits."""
    _exigir_sqlite()
    if destino.resolve().is_relative_to(settings.DATOS.resolve()):
        raise ErrorDeNegocio("La copia no puede guardarse dentro de la carpeta de datos.")
    if not destino.parent.is_dir():
        raise ErrorDeNegocio(f"No existe la carpeta {destino.parent}.")
    with TemporaryDirectory(dir=destino.parent, prefix=".relevo-") as temporal:
        provisional = Path(temporal, "copia")
        provisional.touch(0o600)
        with tarfile.open(provisional, "w:gz", compresslevel=1, dereference=True) as archivo:
            _guardar(archivo, Path(temporal, BASE))
        carpetas.sincronizar(provisional)
        provisional.replace(destino)


def restaurar(origen: Path) -> None:
    """Into a data folder that is empty or does not exist. A damaged backup leaves it so."""
    _exigir_sqlite()
    if settings.DATOS.exists() and any(settings.DATOS.iterdir()):
        raise ErrorDeNegocio(f"La carpeta de datos {settings.DATOS} no está vacía: no se restaura encima de nada.")
    settings.DATOS.mkdir(0o700, parents=True, exist_ok=True)
    with TemporaryDirectory(dir=settings.DATOS) as temporal:
        try:
            _extraer(origen, Path(temporal))
        except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, sqlite3.DatabaseError):
            raise ErrorDeNegocio(f"{origen} no es una copia de Relevo, o está dañada o incompleta.") from None
        # The database last: until it is there, there is no installation.
        for parte in sorted(Path(temporal).iterdir(), key=lambda parte: parte.name == BASE):
            parte.rename(settings.DATOS / parte.name)
    carpetas.crear()


def _exigir_sqlite() -> None:
    if connection.vendor != "sqlite":
        raise ErrorDeNegocio("Esta orden es para SQLite. Con PostgreSQL use pg_dump y pg_restore (docs/operations.md).")


def _guardar(archivo: tarfile.TarFile, instantanea: Path) -> None:
    with ExitStack() as cerrojos:
        for nombre in (entrada.CERROJO, *subidas.CERROJOS, salida.CERROJO):
            if not cerrojos.enter_context(cerrojo(nombre, espera=SEGUNDOS_DE_ESPERA)):
                raise ErrorDeNegocio("El buzón lleva demasiado tiempo ocupado: repita la copia más tarde.")
        connection.ensure_connection()
        with closing(sqlite3.connect(instantanea)) as base:
            connection.connection.backup(base)
        _anadir(archivo, _EN_MOVIMIENTO)
    _anadir(archivo, _ARCHIVADO)
    archivo.add(settings.DATOS / CLAVE, CLAVE)
    archivo.add(instantanea, BASE)


def _anadir(archivo: tarfile.TarFile, nombres: tuple[str, ...]) -> None:
    for nombre in nombres:
        for ruta in Path(settings.DATOS, nombre).rglob("*"):
            # The transport may collect a file at any moment.
            with suppress(FileNotFoundError):
                if ruta.is_file() and not ruta.is_symlink():
                    archivo.add(ruta, str(ruta.relative_to(settings.DATOS)))


def _extraer(origen: Path, carpeta: Path) -> None:
    with gzip.open(origen) as flujo, tarfile.open(fileobj=flujo, mode="r|") as archivo:
        for miembro in archivo:
            contenido = archivo.extractfile(miembro) if miembro.isfile() and _es_propio(miembro.name) else None
            if contenido is None:
                raise tarfile.TarError
            ruta = carpeta / miembro.name
            ruta.parent.mkdir(parents=True, exist_ok=True)
            ruta.touch(carpetas.modo_de_fichero() if miembro.name.startswith("buzon/") else 0o600)
            with ruta.open("wb") as copia:
                shutil.copyfileobj(contenido, copia)
        # gzip checks its checksum only on reaching the end.
        flujo.read()
    if not (carpeta / BASE).exists():
        raise tarfile.TarError
    with closing(sqlite3.connect(carpeta / BASE)) as base:
        if base.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError


def _es_propio(nombre: str) -> bool:
    en_carpeta = nombre.startswith(tuple(f"{carpeta}/" for carpeta in (*_EN_MOVIMIENTO, *_ARCHIVADO)))
    return nombre in (BASE, CLAVE) or (en_carpeta and ".." not in PurePosixPath(nombre).parts)
