"""The supervisor's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from atr.listados import carga_de_trabajo as consultas
from atr.listados.colas import COLAS
from atr.nucleo import permisos
from atr.web.acceso import requiere
from atr.web.comun import jornada_de
from maestras.tablas.codigos import Codigos


@requiere(permisos.SUPERVISAR)
@require_safe
def carga_de_trabajo(request: HttpRequest) -> HttpResponse:
    jornada = jornada_de(request)
    contexto = {
        "por_persona": consultas.por_persona(jornada),
        "de_cada_persona": ["Persona", "En curso", *(COLAS[clave].titulo for clave in consultas.POR_PERSONA)],
        "por_causa": consultas.por_causa(jornada, Codigos()),
        "de_cada_causa": [
            "Causa",
            *(COLAS[clave].titulo.removeprefix("Incidencias ").capitalize() for clave in consultas.POR_CAUSA),
            f"En {consultas.DIAS_DE_HISTORIA} días",
        ],
    }
    return render(request, "trabajo/carga_de_trabajo.html", contexto)
