"""The mailbox's way out: the messages, their downloads and resending."""

from functools import partial
from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from atr.buzon import salida
from atr.consultas import buzon as consultas
from atr.models import Mensaje
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import adjunto, pagina_de, sin_exportar, vuelta
from atr.web.filtros import FiltroDeMensajes
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from maestras.tablas.sectores import sectores_de


@requiere()
def mensajes(request: HttpRequest) -> HttpResponseBase:
    filtro = FiltroDeMensajes(request.GET, consultas.mensajes(), sectores=sectores_de(request))
    if descarga_pedida(request) and filtro.is_valid():
        agente = Agente.objects.filter(pk=filtro.form.cleaned_data["destinatario"] or 0).first()
        nombre = f"mensajes-{agente.codigo if agente else 'todos'}-{timezone.localdate():%Y%m%d}.zip"
        try:
            return adjunto(partial(consultas.comprimir, filtro.resultado), nombre, "application/zip")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    return render(request, "buzon/mensajes.html", {"filtro": filtro, "pagina": pagina_de(request, filtro.resultado)})


@requiere(permisos.BUZON)
def descargar_mensaje(request: HttpRequest, pk: int) -> FileResponse:
    mensaje = get_object_or_404(Mensaje.objects.select_related("envio"), pk=pk)
    return FileResponse(
        BytesIO(mensaje.contenido), as_attachment=True, filename=mensaje.nombre, content_type="application/octet-stream"
    )


@require_POST
@requiere(permisos.BUZON)
def reenviar_mensaje(request: HttpRequest, pk: int) -> HttpResponse:
    mensaje = get_object_or_404(Mensaje.objects.select_related("destinatario").defer("xml"), pk=pk)
    try:
        salida.reenviar(pk, actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"El mensaje {mensaje.paso} saldrá de nuevo hacia {mensaje.destinatario}.")
    return redirect(vuelta(request, "mensajes"))
