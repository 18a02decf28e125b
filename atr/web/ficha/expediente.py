"""The download of a request's evidence."""

from functools import partial

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from atr.nucleo import permisos
from atr.nucleo.proceso import Proceso
from atr.privacidad.expediente import escribir_expediente, nombre_del_expediente
from atr.web.acceso import requiere
from atr.web.comun import adjunto
from maestras.herramientas.errores import ErrorDeNegocio


@requiere(permisos.EXPORTAR)
@require_safe
def expediente(request: HttpRequest, pk: int) -> HttpResponseBase:
    solicitud = get_object_or_404(Proceso, pk=pk)
    escribir = partial(escribir_expediente, solicitud, request.user.get_username())
    try:
        return adjunto(escribir, nombre_del_expediente(solicitud), "application/zip")
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return redirect("solicitud", pk)
