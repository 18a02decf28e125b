"""Error pages that need more than a template. They never read the database."""

import errno
import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

BASE_NO_DISPONIBLE = (
    "La base de datos está ocupada, sin espacio o fuera de servicio. Vuelva a intentarlo en un momento; "
    "si sigue igual, avise a quien administra Relevo."
)


def _pagina(plantilla: str, estado: int, **contexto: str) -> HttpResponse:
    return HttpResponse(render_to_string(plantilla, contexto), status=estado)


def peticion_incorrecta(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _pagina("400.html", 400)


def formulario_caducado(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _pagina("403_csrf.html", 403)


def fallo(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if isinstance(error, OperationalError):
        return _pagina("503.html", 503, causa=BASE_NO_DISPONIBLE)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return _pagina("503.html", 503, causa="El disco del servidor está lleno. Avise a quien administra Relevo.")
    return _pagina("500.html", 500)
