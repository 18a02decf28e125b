"""The notices to consumers that no e-mail has taken, for staff to send by other means."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.db.models import Max, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from atr.models import AvisoAlConsumidor
from atr.nucleo import avisos_al_consumidor, correo, permisos
from atr.nucleo.permisos import Actor
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.ficha.datos_del_punto import escribir_direccion
from atr.web.tablas import Momento, Tabla, calculada, de_plantilla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Direccion, Sector
from maestras.tablas.codigos import Codigos

_COLUMNAS = {"Número": 9, "Fecha": 17, "Solicitud": 26, "CUPS": 24, "Titular": 32, "Dirección": 50}
_COLUMNAS |= {"Código postal": 14, "Municipio (INE)": 16, "Teléfono": 14, "Asunto": 36, "Texto": 80}


class TablaDeAvisos(Tabla):
    creado_en = Momento("Fecha")
    aviso = de_plantilla("Aviso", "buzon/_aviso.html", "aviso")
    nombre = tables.Column("Titular")
    direccion = calculada("Dirección")
    telefono = tables.Column("Teléfono")

    def render_direccion(self, record: AvisoAlConsumidor) -> str:
        return _direccion(record, self.codigos)


def _por_enviar() -> QuerySet[AvisoAlConsumidor]:
    return avisos_al_consumidor.por_enviar().select_related("solicitud").defer("solicitud__datos")


def _hasta(consulta: QuerySet[AvisoAlConsumidor], ultimo: str) -> QuerySet[AvisoAlConsumidor]:
    """Those that the page had, so that none which came later is taken for sent without being exported."""
    return (
        consulta.filter(pk__lte=int(ultimo))
        if ultimo.isascii() and ultimo.isdigit() and len(ultimo) < 19
        else consulta.none()
    )


@requiere()
def avisos(request: HttpRequest) -> HttpResponseBase:
    consulta = _por_enviar()
    if formato := descarga_pedida(request):
        try:
            return exportar(formato, [Hoja("Avisos", _COLUMNAS, _filas(consulta, Codigos()))], "avisos-a-consumidores")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    contexto = {
        "tabla": TablaDeAvisos(consulta).paginada(request),
        "total": consulta.count(),
        "sin_remitente": not correo.hay_remitente(),
        "ultimo": consulta.aggregate(ultimo=Max("pk"))["ultimo"],
    }
    return render(request, "buzon/avisos.html", contexto)


@require_POST
@requiere(permisos.DECIDIR)
def dar_por_enviados(request: HttpRequest) -> HttpResponse:
    vistos = _hasta(avisos_al_consumidor.por_enviar(), request.POST.get("hasta", ""))
    # An older one joins the list when its e-mail is given up.
    if str(vistos.count()) == request.POST.get("cuantos"):
        cuantos = avisos_al_consumidor.dar_por_enviados(vistos, Actor.de(request.user))
        messages.success(request, f"Avisos dados por enviados: {cuantos}.")
    else:
        messages.warning(request, "La lista ha cambiado desde que abrió la página: revísela de nuevo.")
    return redirect("avisos_a_consumidores")


def _direccion(aviso: AvisoAlConsumidor, codigos: Codigos) -> str:
    partes = aviso.direccion
    postal = Direccion(*(partes.get(campo, "") for campo in Direccion._fields))
    apartado = partes.get("apartado") and f"Apartado de correos {partes['apartado']}"
    return ", ".join(
        filter(None, (apartado, escribir_direccion(postal, Sector.ELECTRICIDAD, codigos), partes.get("pais")))
    )


def _filas(consulta: QuerySet[AvisoAlConsumidor], codigos: Codigos) -> Iterator[tuple[Any, ...]]:
    for aviso in consulta.iterator(500):
        solicitud, partes = aviso.solicitud, aviso.direccion
        donde = _direccion(aviso, codigos), partes.get("codigo_postal", ""), partes.get("municipio", "")
        de_quien = solicitud.identificador, solicitud.cups, aviso.nombre
        yield aviso.pk, aviso.creado_en, *de_quien, *donde, aviso.telefono, aviso.asunto, aviso.texto
