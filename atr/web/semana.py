"""The week's planner: crews by days, and what is still to be booked."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from atr.listados import partes
from atr.models import Cuadrilla
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.visitas import consultas, reglas
from atr.visitas.acciones import CITAR, SE_PUEDE_CITAR
from atr.web.acceso import a_su_vista, lo_ve_todo, requiere
from atr.web.comun import pagina_de
from atr.web.filtros import FormularioCompacto
from maestras.campos_de_formulario import CampoFecha
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos

SEMANA = timedelta(weeks=1)
# From Saturday on, the week to plan is the next.
FIN_DE_SEMANA = timedelta(days=2)


class FormularioDeSemana(FormularioCompacto):
    dia = CampoFecha(label="Semana del", required=False)
    # The job for which a day and a crew are being chosen.
    trabajo = forms.IntegerField(label="Trabajo", required=False, widget=forms.HiddenInput)


@requiere(o_de_campo=True)
@require_safe
def semana(request: HttpRequest) -> HttpResponse:
    hoy, codigos, visibles = timezone.localdate(), Codigos(), a_su_vista(request)
    formulario, actor = FormularioDeSemana(request.GET), Actor.de(request.user)
    formulario.is_valid()
    elegida = Proceso.objects.filter(visibles, pk=formulario.cleaned_data.get("trabajo") or 0).first()
    elegida = elegida if elegida and _se_cita(elegida, actor) else None
    dia = formulario.cleaned_data.get("dia") or (_primer_dia(elegida, hoy) if elegida else hoy + FIN_DE_SEMANA)
    lunes = dia - timedelta(days=dia.weekday())
    cuadro = consultas.semana(lunes, hoy, _cuadrillas(request), visibles)
    calendario = Calendario.cargar()
    pagina = pagina_de(request, consultas.sin_citar(visibles).prefetch_related("punto").defer("datos"))
    visitas: list[Any] = [una for _, casillas in cuadro.filas for casilla in casillas for una in casilla.visitas]
    for una in visitas:
        una.calle = partes.calle_y_numero(una.solicitud.punto, codigos) if una.solicitud.punto else ""
    contexto = {
        "formulario": formulario,
        "hoy": hoy,
        "lunes": lunes,
        "anterior": (lunes - SEMANA).isoformat(),
        "siguiente": (lunes + SEMANA).isoformat(),
        "semana": cuadro,
        "calendario": calendario,
        "inhabiles": [dia for dia in cuadro.dias if not calendario.es_habil(dia)],
        "pagina": pagina,
        "sin_citar": [(s, partes.direccion_completa(s.punto, codigos), _se_cita(s, actor)) for s in pagina],
        "puede_citar": [una.pk for una in visitas if not una.resultado and _le_corresponde(una.solicitud, actor)],
        "volver": reverse("semana", query={"dia": lunes.isoformat()}),
    }
    return render(request, "campo/semana.html", contexto | (_huecos(elegida, cuadro.dias, hoy) if elegida else {}))


def _le_corresponde(solicitud: Any, actor: Actor) -> bool:
    return actor.puede(solicitud.permiso("citar", CITAR))


def _se_cita(solicitud: Any, actor: Actor) -> bool:
    return _le_corresponde(solicitud, actor) and SE_PUEDE_CITAR(solicitud)


def _primer_dia(solicitud: Proceso, hoy: date) -> date:
    """A reconnection waits for no Monday."""
    return max(solicitud.fecha_minima or hoy, hoy if solicitud.reconecta else hoy + FIN_DE_SEMANA)


def _cuadrillas(request: HttpRequest) -> list[Cuadrilla]:
    suyas = [] if lo_ve_todo(request) else list(Cuadrilla.objects.filter(miembros=request.user.pk))
    return suyas or list(Cuadrilla.objects.all())


def _huecos(solicitud: Proceso, dias: list[date], hoy: date) -> dict[str, Any]:
    reparos = reglas.reparos(solicitud, (dia for dia in dias if dia >= hoy))
    libres = [dia for dia, reparo in reparos.items() if not reparo]
    return {
        "elegida": solicitud,
        "direccion": partes.direccion_completa(solicitud.suministro, Codigos()),
        "libres": libres,
        "reparo": "" if libres else next(iter(reparos.values()), "Ya ha pasado."),
    }
