"""The staff guide, for anyone who has logged in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from atr.sitio.guia import leer


@require_safe
def guia(request: HttpRequest) -> HttpResponse:
    return render(request, "guia.html", {"guia": leer()})
