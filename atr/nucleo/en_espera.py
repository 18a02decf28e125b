"""Uploaded tables that wait on disk, after their preview, for staff to confirm them."""

import re
import shutil
import time
from pathlib import Path
from typing import IO
from uuid import uuid4

from django.conf import settings

from maestras.herramientas.errores import ErrorDeNegocio

# In the data folder. No backup takes it.
CARPETA = "tablas_en_espera"
# A table holds personal data, and a preview that old says little.
SEGUNDOS_DE_ESPERA = 2 * 3600
_CLAVE = re.compile(r"([0-9]{1,12})-[0-9a-f]{32}")


def guardar(contenido: IO[bytes]) -> str:
    """Return the key that finds it: the moment when it expires, and a part that nobody can guess."""
    clave = f"{time.time() + SEGUNDOS_DE_ESPERA:.0f}-{uuid4().hex}"
    _carpeta().mkdir(0o700, parents=True, exist_ok=True)
    contenido.seek(0)
    with (_carpeta() / clave).open("xb") as destino:
        shutil.copyfileobj(contenido, destino)
    return clave


def recuperar(clave: str) -> Path:
    if not (_vigente(clave) and (ruta := _carpeta() / clave).exists()):
        raise ErrorDeNegocio("Esa tabla ya se ha cargado, o su vista previa ha caducado: vuelva a subirla.")
    return ruta


def descartar(clave: str) -> None:
    if _CLAVE.fullmatch(clave):
        (_carpeta() / clave).unlink(missing_ok=True)


def retirar_las_caducadas() -> None:
    """A step of the round. Earlier releases left tables of readings in the second folder."""
    for ruta in (*_carpeta().glob("*"), *Path(settings.DATOS, "subidas", "lecturas").glob("*")):
        if not _vigente(ruta.name):
            ruta.unlink(missing_ok=True)


def _vigente(clave: str) -> bool:
    partes = _CLAVE.fullmatch(clave)
    return partes is not None and time.time() < int(partes[1])


def _carpeta() -> Path:
    return Path(settings.DATOS, CARPETA)
