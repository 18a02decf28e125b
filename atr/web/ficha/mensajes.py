"""One message, field by field and as escaped XML."""

from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from atr.formatos.datos import Datos
from atr.formatos.desglose import desglosar_mensaje
from atr.models import Fichero, Mensaje, Seguimiento
from atr.nucleo import permisos
from atr.nucleo.proceso import Proceso
from atr.web.acceso import requiere
from atr.web.ficha import campos
from atr.web.ficha.lectura import paso_inicial
from maestras.herramientas.decodificacion import a_utf8
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import Codigos

MAX_BYTES_A_LA_VISTA = 200_000


@requiere()
@require_safe
def enviado(request: HttpRequest, pk: int) -> HttpResponse:
    mensaje = get_object_or_404(Mensaje.objects.select_related("solicitud", "destinatario"), pk=pk)
    xml = bytes(mensaje.xml)
    contexto = {
        "solicitud": mensaje.solicitud,
        "mensaje": mensaje,
        "paso": mensaje.paso,
        "grupos": campos.agrupar(mensaje.esquema, desglosar_mensaje(mensaje.esquema, xml), Codigos()),
        "xml": xml.decode() if request.user.has_perm(permisos.BUZON) else "",
    }
    return render(request, "solicitud/mensaje.html", contexto)


@requiere()
@require_safe
def recibido(request: HttpRequest, pk: int) -> HttpResponse:
    solicitud = get_object_or_404(Proceso.objects.exclude(fichero=None).select_related("agente"), pk=pk)
    return _entrante(request, solicitud, solicitud, paso=paso_inicial(solicitud), momento=solicitud.recibida_en)


@requiere()
@require_safe
def seguimiento(request: HttpRequest, pk: int) -> HttpResponse:
    uno = get_object_or_404(Seguimiento.objects.select_related("solicitud__agente"), pk=pk)
    return _entrante(request, uno.solicitud, uno, paso=uno.paso, momento=uno.recibido_en)


def _entrante(request: HttpRequest, solicitud: Any, registro: Proceso | Seguimiento, **contexto: Any) -> HttpResponse:
    fichero = Fichero.objects.defer("comprimido").get(pk=registro.fichero_id or 0)
    xml = _texto(fichero) if request.user.has_perm(permisos.BUZON) else ""
    propio: Datos = {"grupos": campos.grupos_de(registro.esquema, registro.datos, Codigos()), "xml": xml}
    return render(request, "solicitud/mensaje.html", contexto | propio | {"solicitud": solicitud, "fichero": fichero})


def _texto(fichero: Fichero) -> str:
    if fichero.tamano <= MAX_BYTES_A_LA_VISTA and (contenido := fichero.contenido):
        with suppress(ErrorDeNegocio):
            return a_utf8(contenido).decode(errors="replace")
    return ""
