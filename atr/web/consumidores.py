"""The notices to consumers: those that staff must send by other means than e-mail, and those that have gone."""

import re
from collections.abc import Iterator
from typing import Any, cast

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from atr.models import AvisoAlConsumidor, Remesa
from atr.nucleo import avisos_al_consumidor, correo, permisos
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.tablas import Momento, Tabla, calculada, de_plantilla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.registro.presentacion import escribir_direccion
from maestras.tablas.codigos import Codigos

_COLUMNAS = {"Número": 9, "Fecha": 17, "Solicitud": 26, "CUPS": 24, "Titular": 32, "Dirección": 50}
_COLUMNAS |= {"Código postal": 14, "Municipio (INE)": 16, "Teléfono": 14, "Asunto": 36, "Texto": 80}


class TablaDeAvisos(Tabla):
    creado_en = Momento("Fecha")
    aviso = de_plantilla("Aviso", "buzon/_aviso.html", "aviso")
    nombre = tables.Column("Para")
    direccion = calculada("Dirección")
    telefono = tables.Column("Teléfono")
    envio = de_plantilla("Envío", "buzon/_envio_del_aviso.html", "aviso")

    def render_direccion(self, record: AvisoAlConsumidor) -> str:
        return _direccion(record, self.codigos)


def _numero(texto: str) -> int:
    return int(texto) if re.fullmatch("[0-9]{1,9}", texto) else 0


@requiere()
def avisos(request: HttpRequest) -> HttpResponseBase:
    """Those still to send, those sent, or one batch."""
    remesa = get_object_or_404(Remesa, pk=_numero(request.GET["remesa"])) if "remesa" in request.GET else None
    enviados, pendientes = request.GET.get("ver") == "enviados", avisos_al_consumidor.por_enviar()
    consulta = remesa.avisos.order_by("pk") if remesa else avisos_al_consumidor.enviados() if enviados else pendientes
    consulta = consulta.select_related("solicitud", "correo").defer("solicitud__datos")
    if formato := descarga_pedida(request):
        hoja = Hoja("Avisos", _COLUMNAS, _filas(consulta, Codigos()))
        try:
            descarga = exportar(formato, [hoja], f"avisos-remesa-{remesa.pk}" if remesa else "avisos-a-consumidores")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
        if remesa:
            Remesa.objects.filter(pk=remesa.pk).update(descargada=True)
        return descarga
    por_remesa = dict(pendientes.order_by().values_list("remesa").annotate(Count("pk")))
    contexto = {
        "tabla": TablaDeAvisos(consulta).paginada(request),
        "remesa": remesa,
        "a_su_cargo": avisos_al_consumidor.procesos_a_cargo_de(Actor.de(request.user)),
        "enviados": enviados,
        "sin_enviar": por_remesa.get(remesa.pk if remesa else None, 0),
        "remesas": sorted((pk, cuantos) for pk, cuantos in por_remesa.items() if pk),
        "sin_remitente": not correo.hay_remitente(),
    }
    return render(request, "buzon/avisos.html", contexto)


@require_POST
@requiere(permisos.EXPORTAR)
def preparar_remesa(request: HttpRequest) -> HttpResponse:
    try:
        remesa = avisos_al_consumidor.preparar_remesa(Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.warning(request, str(error))
        return redirect("avisos_a_consumidores")
    return redirect(f"{reverse('avisos_a_consumidores')}?remesa={remesa.pk}")


@require_POST
@requiere()
def dar_por_enviados(request: HttpRequest) -> HttpResponse:
    """One batch that was exported, or one notice that was read on the page."""
    actor, destino = Actor.de(request.user), reverse("avisos_a_consumidores")
    if not (suyos := avisos_al_consumidor.procesos_a_cargo_de(actor)):
        raise PermissionDenied
    if remesa := Remesa.objects.filter(pk=_numero(request.POST.get("remesa", ""))).first():
        try:
            cuantos = avisos_al_consumidor.dar_por_enviada(remesa, actor)
        except ErrorDeNegocio as error:
            messages.error(request, str(error))
            return redirect(f"{destino}?remesa={remesa.pk}")
    else:
        uno = avisos_al_consumidor.por_enviar().filter(pk=_numero(request.POST.get("aviso", "")), remesa=None)
        cuantos = avisos_al_consumidor.dar_por_enviados(uno.filter(solicitud__proceso__in=suyos), actor)
    if cuantos:
        messages.success(request, f"Avisos dados por enviados: {cuantos}.")
    else:
        messages.warning(request, "No se ha cambiado nada: ya constaba como enviado, o está en una remesa.")
    return redirect(destino)


def _direccion(aviso: AvisoAlConsumidor, codigos: Codigos) -> str:
    partes = aviso.direccion
    apartado = partes.get("apartado") and f"Apartado de correos {partes['apartado']}"
    return ", ".join(
        filter(
            None,
            (
                apartado,
                escribir_direccion(aviso.postal, cast(Proceso, aviso.solicitud).SECTOR, codigos),
                partes.get("pais"),
            ),
        )
    )


def _filas(consulta: QuerySet[AvisoAlConsumidor], codigos: Codigos) -> Iterator[tuple[Any, ...]]:
    for aviso in consulta.iterator(500):
        solicitud, partes = aviso.solicitud, aviso.direccion
        donde = _direccion(aviso, codigos), partes.get("codigo_postal", ""), partes.get("municipio", "")
        de_quien = solicitud.identificador, solicitud.cups, aviso.nombre
        yield aviso.pk, aviso.creado_en, *de_quien, *donde, aviso.telefono, aviso.asunto, aviso.texto
