"""A table that has been previewed, kept so that whoever uploaded it can confirm it without uploading it again."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

from django.conf import settings
from django.http import HttpRequest

from maestras.herramientas.errores import ErrorDeNegocio

# It holds personal data, and a preview that old says little.
SEGUNDOS_DE_ESPERA = 2 * 3600
_EN_SESION = "tabla_en_espera"


def _carpeta() -> Path:
    return Path(settings.DATOS, "tablas_en_espera")


def guardar(request: HttpRequest, contenido: IO[bytes], nombre: str) -> str:
    """It replaces the session's earlier one. Return the key that confirms it."""
    descartar(request)
    _carpeta().mkdir(0o700, parents=True, exist_ok=True)
    clave = uuid4().hex
    request.session[_EN_SESION] = {"clave": clave, "nombre": nombre, "caduca": time.time() + SEGUNDOS_DE_ESPERA}
    contenido.seek(0)
    with (_carpeta() / f"{request.session[_EN_SESION]['caduca']:.0f}-{clave}").open("xb") as destino:
        shutil.copyfileobj(contenido, destino)
    return clave


def recuperar(request: HttpRequest, clave: str) -> tuple[Path, str]:
    """The file and the name that it was uploaded with."""
    espera = request.session.get(_EN_SESION, {})
    vigente = espera.get("clave") == clave and time.time() < espera["caduca"]
    if not (vigente and (ruta := next(_carpeta().glob(f"*-{clave}"), None))):
        raise ErrorDeNegocio("Esa vista previa ya se ha cargado, o ha caducado: vuelva a subir la tabla.")
    return ruta, espera["nombre"]


def descartar(request: HttpRequest) -> None:
    """The session's, and everyone's expired ones."""
    propia = request.session.pop(_EN_SESION, {}).get("clave")
    for ruta in _carpeta().glob("*-*"):
        caduca, _, clave = ruta.name.partition("-")
        if clave == propia or (caduca.isdigit() and int(caduca) < time.time()):
            with suppress(FileNotFoundError):
                ruta.unlink()
