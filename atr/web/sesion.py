"""Logging in and out, and the health check."""

import time
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db import Error
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import is_valid_path, reverse, reverse_lazy
from django.views.decorators.cache import never_cache

from atr.nucleo import apertura
from maestras.herramientas.errores import ErrorDeNegocio

ULTIMA_ACTIVIDAD = "actividad"
_SIN_HACER = "sin_hacer"


def pagina_superior(ruta: str) -> str:
    """The nearest page above an address, which is where its form is."""
    superiores = (f"{una}/" for una in PurePosixPath(ruta).parents[:-1])
    return next(filter(is_valid_path, superiores), reverse("hoy"))


class ExigirSesion(LoginRequiredMiddleware):
    """Whoever sends a form after their session has ended goes back to its page: its own address may show none."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> HttpResponseRedirect:
        if request.path == reverse("logout"):
            return HttpResponseRedirect(reverse("login"))
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        # The login page follows only an address of ours.
        consulta = urlencode({"next": request.headers.get("Referer") or pagina_superior(request.path), _SIN_HACER: 1})
        return HttpResponseRedirect(f"{reverse('login')}?{consulta}")


class Credenciales(forms.AuthenticationForm):
    error_messages = forms.AuthenticationForm.error_messages | {
        "invalid_login": "El usuario o la contraseña no son correctos. Revise las mayúsculas."
    }


class Entrar(views.LoginView):
    template_name = "acceso/entrar.html"
    form_class = Credenciales

    def form_valid(self, form: Any) -> HttpResponse:
        respuesta = super().form_valid(form)
        self.request.session[ULTIMA_ACTIVIDAD] = int(time.time())
        self.request.session.clear_expired()
        if _SIN_HACER in self.request.GET:
            messages.warning(self.request, "Su sesión había terminado, y lo último que envió no se hizo: repítalo.")
        return respuesta


class CambiarClave(views.PasswordChangeView):
    template_name = "acceso/clave.html"
    success_url = reverse_lazy("hoy")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Su contraseña se ha cambiado.")
        return super().form_valid(form)


def bloqueado(request: HttpRequest, *contexto: Any) -> HttpResponse:
    minutos = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    return render(request, "acceso/bloqueado.html", {"minutos": minutos}, status=429)


@login_not_required
@never_cache
def salud(request: HttpRequest) -> HttpResponse:
    try:
        apertura.exigir()
        preparada = True
    except (Error, ErrorDeNegocio, OSError):
        preparada = False
    return HttpResponse("ok\n" if preparada else "no disponible\n", "text/plain", status=200 if preparada else 503)
