"""A request's attached files. Whoever may see the request may see them."""

from io import BytesIO

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from atr.models import Adjunto, Solicitud
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.privacidad.accesos.lector import anotar
from atr.servicios import adjuntos
from atr.web.acceso import a_su_vista, requiere
from atr.web.intermedios import con_un_adjunto
from maestras.herramientas.errores import ErrorDeNegocio


def _exigir_a_la_vista(request: HttpRequest, pk: int) -> None:
    if not Solicitud.objects.filter(a_su_vista(request), pk=pk).exists():
        raise PermissionDenied("Esa solicitud no existe, o no es un trabajo de campo pendiente.")


@con_un_adjunto
@requiere(permisos.ORGANIZAR, o_de_campo=True)
@require_POST
def adjuntar(request: HttpRequest, pk: int) -> HttpResponse:
    _exigir_a_la_vista(request, pk)
    try:
        if "fichero" not in request.FILES:
            raise ErrorDeNegocio("Elija un fichero.")
        adjunto = adjuntos.adjuntar(pk, request.FILES.getlist("fichero")[0], actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, f"No se ha adjuntado nada. {error}")
    else:
        messages.success(request, f"Se ha adjuntado «{adjunto}».")
    return redirect("solicitud", pk)


@requiere(o_de_campo=True)
@require_safe
def ver(request: HttpRequest, pk: int) -> FileResponse:
    adjunto = get_object_or_404(Adjunto, pk=pk)
    _exigir_a_la_vista(request, adjunto.solicitud_id)
    anotar(solicitudes=[adjunto.solicitud_id])
    return FileResponse(
        BytesIO(adjunto.contenido),
        as_attachment=not adjunto.imagen,
        filename=adjunto.nombre,
        content_type=adjunto.imagen or "application/octet-stream",
    )


@requiere(permisos.ORGANIZAR, o_de_campo=True)
@require_POST
def quitar(request: HttpRequest, pk: int) -> HttpResponse:
    adjunto = get_object_or_404(Adjunto, pk=pk)
    _exigir_a_la_vista(request, adjunto.solicitud_id)
    try:
        adjuntos.quitar(adjunto, actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"Se ha quitado «{adjunto}».")
    return redirect("solicitud", adjunto.solicitud_id)
