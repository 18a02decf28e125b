"""Middleware."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from maestras.models import Distribuidora

Siguiente = Callable[[HttpRequest], HttpResponse]


def zona_horaria(siguiente: Siguiente) -> Siguiente:
    """Pages tell the time as the distributor does, and find it in `request.distribuidora`."""

    def atender(request: HttpRequest) -> HttpResponse:
        distribuidora = Distribuidora.objects.filter(pk=1).first() if request.user.is_authenticated else None
        request.distribuidora = distribuidora  # type: ignore[attr-defined]
        with timezone.override(distribuidora.zona if distribuidora else timezone.get_default_timezone()):
            return siguiente(request)

    return atender
