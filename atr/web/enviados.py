"""The mailbox's way out: the messages, their downloads and resending."""

from functools import partial
from io import BytesIO

import django_tables2 as tables
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from atr.buzon import salida
from atr.listados import buzon as consultas
from atr.models import Mensaje
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.privacidad.accesos.lector import anotar
from atr.templatetags.ficha import con_nombre
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import adjunto, sin_exportar, vuelta
from atr.web.filtros import FiltroDeMensajes
from atr.web.tablas import CIFRA, Momento, Tabla, de_plantilla, oculto
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from maestras.tablas.sectores import sectores_de


class TablaDeMensajes(Tabla):
    creado_en = Momento("Creado")
    paso = tables.Column("Mensaje", linkify=("ver_enviado", [tables.A("pk")]))
    solicitud = tables.Column(
        "Solicitud", linkify=("solicitud", [tables.A("solicitud_id")]), attrs={"a": {"class": "codigo discreto"}}
    )
    destinatario = tables.Column("Destinatario")
    estado = de_plantilla("Estado", "buzon/_estado_del_mensaje.html", "mensaje")
    acciones = de_plantilla(oculto("Acciones"), "buzon/_acciones_del_mensaje.html", "mensaje", attrs=CIFRA)

    def render_paso(self, record: Mensaje) -> str:
        return con_nombre(record.paso, record.solicitud)


def _anotar(mensaje: Mensaje) -> None:
    anotar(solicitudes=[mensaje.solicitud_id], contenido=mensaje.contenido)


@requiere()
def mensajes(request: HttpRequest) -> HttpResponseBase:
    filtro = FiltroDeMensajes(request.GET, consultas.mensajes(), sectores=sectores_de(request))
    if descarga_pedida(request) and filtro.is_valid():
        agente = Agente.objects.filter(pk=filtro.form.cleaned_data["destinatario"] or 0).first()
        nombre = f"mensajes-{agente.codigo if agente else 'todos'}-{timezone.localdate():%Y%m%d}.zip"
        try:
            return adjunto(partial(consultas.comprimir, filtro.resultado, _anotar), nombre, "application/zip")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    tabla = TablaDeMensajes(filtro.resultado).paginada(request)
    return render(request, "buzon/mensajes.html", {"filtro": filtro, "tabla": tabla})


@requiere(permisos.BUZON)
def descargar_mensaje(request: HttpRequest, pk: int) -> FileResponse:
    mensaje = get_object_or_404(Mensaje.objects.select_related("envio"), pk=pk)
    _anotar(mensaje)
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
