"""Middleware."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from atr.nucleo import apertura
from atr.nucleo.pausas import sirviendo_una_pagina
from atr.servicios.adjuntos import demasiado_grande
from atr.web.acceso import V
from atr.web.sesion import ULTIMA_ACTIVIDAD, pagina_superior, salud
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Distribuidora

Siguiente = Callable[[HttpRequest], HttpResponse]
SEGUNDOS_ENTRE_RENOVACIONES = 60
# For the rest of a form that carries a file.
_OTROS_CAMPOS = 1 << 16
bitacora = logging.getLogger(__name__)


def salud_primero(siguiente: Siguiente) -> Siguiente:
    """A monitor asks by address and over plain HTTP, which the host check and the TLS redirect would refuse."""
    return lambda request: salud(request) if request.path == reverse("salud") else siguiente(request)


def con_los_datos_en_orden(siguiente: Siguiente) -> Siguiente:
    """While the server has been up, its share may have gone, or another machine have upgraded the data."""

    def atender(request: HttpRequest) -> HttpResponse:
        try:
            apertura.exigir()
        except ErrorDeNegocio as error:
            # It names a folder, which is not for whoever has yet to log in. The log drops every text argument.
            bitacora.warning(f"No se atienden las páginas. {error}")
            causa = "Sus datos no están listos en este servidor. Quien administra Relevo lo verá con «diagnosticar»."
            return HttpResponse(render_to_string("503.html", {"causa": causa}), status=503)
        return siguiente(request)

    return atender


def con_preferencia(siguiente: Siguiente) -> Siguiente:
    def atender(request: HttpRequest) -> HttpResponse:
        with sirviendo_una_pagina():
            return siguiente(request)

    return atender


def sin_cache(siguiente: Siguiente) -> Siguiente:
    def atender(request: HttpRequest) -> HttpResponse:
        respuesta = siguiente(request)
        add_never_cache_headers(respuesta)
        return respuesta

    return atender


def con_un_adjunto(vista: V) -> V:
    """Mark a view for `LimiteDeAdjuntos`."""
    vista.con_un_adjunto = True  # type: ignore[attr-defined]
    return vista


class LimiteDeAdjuntos(MiddlewareMixin):
    """Refuse by the declared length, with none of the body read. Django never reads past that length."""

    def process_view(self, request: HttpRequest, vista: Any, *resto: Any) -> HttpResponse | None:
        largo = request.headers.get("Content-Length", "")
        tope = (settings.MAX_MB_ADJUNTO << 20) + _OTROS_CAMPOS
        if hasattr(vista, "con_un_adjunto") and largo.isdecimal() and int(largo) > tope:
            return HttpResponse(render_to_string("413.html", {"causa": demasiado_grande()}), status=413)
        return None


def actividad(siguiente: Siguiente) -> Siguiente:
    """Put off the session's expiry while someone is at work, with one write a minute at most."""

    def atender(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated and not _es_sondeo(request):
            sesion, ahora = request.session, int(time.time())
            pausa = min(SEGUNDOS_ENTRE_RENOVACIONES, settings.SESSION_COOKIE_AGE // 10)
            if ahora - sesion.get(ULTIMA_ACTIVIDAD, 0) >= pausa:
                sesion[ULTIMA_ACTIVIDAD] = ahora
                # A database that cannot be written can still be read.
                with suppress(UpdateError):
                    sesion.save()
                sesion.modified = False
        return siguiente(request)

    return atender


def _es_sondeo(request: HttpRequest) -> bool:
    """A browser names HTML when a person opens a page, and not when a script fetches one."""
    return request.method == "GET" and "text/html" not in request.headers.get("Accept", "text/html")


def sin_callejones(siguiente: Siguiente) -> Siguiente:
    """A person who opens an address that only takes a form, as after logging in, is led to the page above it."""

    def atender(request: HttpRequest) -> HttpResponse:
        respuesta = siguiente(request)
        de_una_persona = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
        return redirect(pagina_superior(request.path)) if de_una_persona and respuesta.status_code == 405 else respuesta

    return atender


def zona_horaria(siguiente: Siguiente) -> Siguiente:
    """Pages tell the time as the distributor does, and find it in `request.distribuidora`."""

    def atender(request: HttpRequest) -> HttpResponse:
        distribuidora = Distribuidora.objects.filter(pk=1).first() if request.user.is_authenticated else None
        request.distribuidora = distribuidora  # type: ignore[attr-defined]
        with timezone.override(distribuidora.zona if distribuidora else timezone.get_default_timezone()):
            return siguiente(request)

    return atender
