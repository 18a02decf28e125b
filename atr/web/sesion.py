"""Logging in and out, and the health check."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from maestras.models import Distribuidora


class Entrar(views.LoginView):
    template_name = "acceso/entrar.html"


class CambiarClave(views.PasswordChangeView):
    template_name = "acceso/clave.html"
    success_url = reverse_lazy("hoy")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Su contraseña se ha cambiado.")
        return super().form_valid(form)


@login_not_required
@require_safe
def salud(request: HttpRequest) -> HttpResponse:
    try:
        preparada = Distribuidora.objects.exists()
    except Error:
        preparada = False
    return HttpResponse("ok\n" if preparada else "no disponible\n", "text/plain", status=200 if preparada else 503)
