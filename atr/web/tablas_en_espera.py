"""A session's previewed table, which only whoever uploaded it can confirm."""

from pathlib import Path
from typing import IO

from django.http import HttpRequest

from atr.nucleo import en_espera

_EN_SESION = "tabla_en_espera"


def guardar(request: HttpRequest, contenido: IO[bytes], nombre: str) -> str:
    """It replaces the session's earlier one. Return the key that confirms it."""
    descartar(request)
    clave = en_espera.guardar(contenido)
    request.session[_EN_SESION] = {"clave": clave, "nombre": nombre}
    return clave


def recuperar(request: HttpRequest, clave: str) -> tuple[Path, str]:
    """The file and the name that it was uploaded with."""
    espera = request.session.get(_EN_SESION, {})
    return en_espera.recuperar(clave if espera.get("clave") == clave else ""), espera["nombre"]


def descartar(request: HttpRequest) -> None:
    en_espera.descartar(request.session.pop(_EN_SESION, {}).get("clave", ""))
