"""Logging in and out, and the health check."""

import time
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, views
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache

from atr.nucleo import apertura
from maestras.herramientas.errores import ErrorDeNegocio

ULTIMA_ACTIVIDAD = "actividad"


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
