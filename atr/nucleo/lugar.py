"""Tie a database to its data folder, and notice when they have been copied or moved.

Both keep one identifier, which a copy keeps too. What a copy cannot keep is the inode of the identifier's file, which
is the same on every machine that mounts the folder and after a reboot, nor PostgreSQL's own name for the database.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import connection, transaction

from atr.models import Instalacion
from atr.nucleo import silencio
from maestras.herramientas.errores import ErrorDeNegocio

MARCA = "identificador"
MARCA_DE_DEMO = "DEMOSTRACION"


def identificador_de_la_carpeta() -> str:
    try:
        return (settings.DATOS / MARCA).read_text(encoding="ascii", errors="replace").strip()
    except (FileNotFoundError, NotADirectoryError):
        return ""


def carpeta_ajena() -> ErrorDeNegocio:
    return ErrorDeNegocio(
        f"{settings.DATOS} no es la carpeta de datos de esta base de datos: revise RELEVO_DATOS y DATABASE_URL, y que "
        "la carpeta compartida esté montada."
    )


def exigir_su_carpeta(fila: Instalacion) -> None:
    if identificador_de_la_carpeta() != fila.identificador:
        raise carpeta_ajena()


def ha_cambiado(fila: Instalacion) -> bool:
    """Whether this is a copy of both. A copy of only one would work on the original's other half, and is refused."""
    otra_carpeta, otra_base = _carpeta() != fila.carpeta, _base() != fila.base
    if connection.vendor != "sqlite" and otra_carpeta != otra_base:
        cual = f"La carpeta {settings.DATOS}" if otra_carpeta else "La base de datos"
        raise CopiaAMedias(
            f"{cual} es una copia de la que usaba esta instalación: revise RELEVO_DATOS y DATABASE_URL. "
            "Si la ha trasladado y la anterior ya no se usa, ejecute «reanudar»."
        )
    return otra_carpeta


class CopiaAMedias(ErrorDeNegocio):
    pass


def callar_si_ha_cambiado(fila: Instalacion) -> None:
    if ha_cambiado(fila):
        with transaction.atomic():
            # Only the first to notice: by now there may be requests of this place.
            if Instalacion.objects.filter(carpeta=fila.carpeta).update(carpeta=_carpeta(), base=_base()):
                silencio.callar()


def emparejar() -> None:
    """Make this folder and this database each other's, and no other's. If it is cut short, it can be repeated."""
    fila = Instalacion.objects.first() or Instalacion(pk=1)
    if fila.carpeta or not fila.identificador:
        fila.identificador, fila.carpeta = uuid4().hex, ""
        fila.save()
    provisional = settings.DATOS / f".{MARCA}"
    with provisional.open("w", encoding="ascii") as fichero:
        fichero.write(f"{fila.identificador}\n")
        fichero.flush()
        os.fsync(fichero)
    provisional.replace(settings.DATOS / MARCA)
    carpeta = os.open(settings.DATOS, os.O_RDONLY)
    try:
        os.fsync(carpeta)
    finally:
        os.close(carpeta)
    Instalacion.objects.update(carpeta=_carpeta(), base=_base())


def _carpeta() -> str:
    senas: list[object] = [(settings.DATOS / MARCA).stat().st_ino]
    # SQLite serves one machine, so its path and its machine count too: an inode may be reused, or kept by a rename.
    if connection.vendor == "sqlite":
        senas.append(settings.DATOS.resolve())
        with suppress(FileNotFoundError):
            senas.append(Path(connection.settings_dict["NAME"]).stat().st_ino)
        with suppress(OSError):
            senas.append(Path("/etc/machine-id").read_bytes())
    return _resumen(senas)


def _base() -> str:
    if connection.vendor == "sqlite":
        return ""
    with connection.cursor() as cursor:
        # A standby that takes over has the same two.
        cursor.execute(
            "SELECT system_identifier, oid FROM pg_control_system(), pg_database WHERE datname = current_database()"
        )
        return _resumen(list(cursor.fetchone()))


def _resumen(senas: list[object]) -> str:
    return hashlib.sha256(os.fsencode("\n".join(map(str, senas)))).hexdigest()
