"""Run as the data's owner. What another user wrote there, the next round could neither read nor replace."""

import os
import pwd
from contextlib import suppress
from pathlib import Path

from atr.sitio import entorno


def ser_el_dueno(datos: Path) -> None:
    """root becomes the owner. Anyone else is stopped, before writing anything."""
    clave = datos / "clave_secreta"
    # Before `preparar` or `restaurar`, it is whoever owns the place where the data will be.
    testigo = next(ruta for ruta in (clave, datos, *datos.parents) if os.path.exists(ruta))  # noqa: PTH110 - never raises
    estado = testigo.stat()
    if estado.st_uid == os.geteuid():
        return
    if os.geteuid() != 0:
        if not os.access(testigo, os.R_OK if testigo == clave else os.X_OK):
            raise SystemExit(_de_otro(datos, estado.st_uid))
        return
    os.environ["RELEVO_DATOS"] = str(datos)
    if not _puede_usar_relevo(estado):
        if testigo != clave:
            return
        raise SystemExit(f"{_de_otro(datos, estado.st_uid)} Además, ese usuario no puede leer el programa.")
    os.setgid(_grupos(estado)[0])
    os.setgroups(_grupos(estado))
    os.setuid(estado.st_uid)
    os.environ[entorno.CUENTA] = _nombre(estado.st_uid)
    # libpq looks there for its password and certificates.
    with suppress(KeyError):
        os.environ["HOME"] = pwd.getpwuid(estado.st_uid).pw_dir


def _puede_usar_relevo(dueno: os.stat_result) -> bool:
    """Python goes on importing after the change."""
    usuario, grupo, grupos = os.getresuid(), os.getresgid(), os.getgroups()
    try:
        os.setgroups(_grupos(dueno))
        os.setresgid(_grupos(dueno)[0], -1, -1)
        os.setresuid(dueno.st_uid, -1, -1)
        return all(os.access(modulo, os.R_OK) for modulo in (__file__, os.__file__))
    finally:
        os.setresuid(*usuario)
        os.setresgid(*grupo)
        os.setgroups(grupos)


def _grupos(dueno: os.stat_result) -> list[int]:
    """The main one first."""
    try:
        cuenta = pwd.getpwuid(dueno.st_uid)
    except KeyError:
        return [dueno.st_gid]
    return [cuenta.pw_gid, *os.getgrouplist(cuenta.pw_name, cuenta.pw_gid)]


def _nombre(uid: int) -> str:
    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return f"#{uid}"


def _de_otro(datos: Path, uid: int) -> str:
    return (
        f"No hay permiso para usar la carpeta de datos {datos}, que es de «{_nombre(uid)}»: "
        "ejecute la orden como ese usuario."
    )
