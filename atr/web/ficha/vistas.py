"""A request's page, its actions, its notes and who has it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from atr.models import Solicitud
from atr.nucleo import permisos
from atr.servicios import operaciones, reparto
from atr.web.acceso import a_su_vista, lo_ve_todo, requiere
from atr.web.comun import vuelta
from atr.web.ficha.gestion import atender, version_vista
from atr.web.ficha.lectura import Ficha
from atr.web.recorrido import Recorrido
from maestras.herramientas.errores import ErrorDeNegocio


def _recorrido(request: HttpRequest, pk: int) -> Recorrido:
    return Recorrido.de(request, reverse("solicitud", args=[pk]))


def _pagina(request: HttpRequest, ficha: Ficha, **contexto: object) -> HttpResponse:
    contexto |= {"ficha": ficha, "solicitud": ficha.solicitud, "calendario": ficha.calendario}
    contexto["recorrido"] = _recorrido(request, ficha.solicitud.pk)
    plantillas = [ficha.plantilla_propia(), "solicitud/pagina.html"] if lo_ve_todo(request) else ["campo/trabajo.html"]
    return render(request, plantillas, contexto)


def _volver(request: HttpRequest, pk: int) -> HttpResponse:
    """A job that is over leaves its crew's sight."""
    sigue = lo_ve_todo(request) or Solicitud.objects.filter(a_su_vista(request), pk=pk).exists()
    return redirect(reverse("solicitud", args=[pk]) + _recorrido(request, pk).sufijo if sigue else "partes")


def _al_formulario_abierto(request: HttpRequest, pk: int) -> HttpResponse:
    """A note or an assignment is saved beside an action's form, which may be half filled in."""
    return redirect(vuelta(request, "hoy")) if request.POST.get("next") else _volver(request, pk)


@requiere(o_de_campo=True)
@require_safe
def solicitud(request: HttpRequest, pk: int) -> HttpResponse:
    return _pagina(request, Ficha.de(pk, request.user))


@requiere(o_de_campo=True)
@require_http_methods(["GET", "POST"])
def accion(request: HttpRequest, pk: int, nombre: str) -> HttpResponse:
    recorrido = _recorrido(request, pk)
    siguientes = recorrido.tras(pk) if request.method == "POST" else []
    ficha, gestion = atender(request, pk, nombre, de_paso=bool(recorrido.lista))
    if gestion:
        return _pagina(request, ficha, gestion=gestion)
    # A step that leaves it in its queue, such as retipifying, is seldom the last.
    if ficha.hecha and recorrido.lista and not recorrido.retiene(pk):
        return recorrido.seguir(siguientes)
    return _volver(request, pk)


@requiere(permisos.ORGANIZAR, o_de_campo=True)
@require_POST
def anotar(request: HttpRequest, pk: int) -> HttpResponse:
    ficha, texto = Ficha.de(pk, request.user), request.POST.get("nota", "")
    try:
        operaciones.escribir_nota(pk, texto, actor=ficha.actor)
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return _pagina(request, ficha, nota=texto)
    messages.success(request, "Nota guardada.")
    return _al_formulario_abierto(request, pk)


@requiere(permisos.ORGANIZAR, o_de_campo=True)
@require_POST
def asignar(request: HttpRequest, pk: int) -> HttpResponse:
    ficha, elegido = Ficha.de(pk, request.user), request.POST.get("usuario", "")
    usuario = get_object_or_404(reparto.personal(), username=elegido.replace("\0", "")) if elegido else None
    try:
        operaciones.asignar(pk, usuario, actor=ficha.actor, version=version_vista(request, "vista"))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"Asignada a {usuario}." if usuario else "Ya no está asignada a nadie.")
    return _al_formulario_abierto(request, pk)
