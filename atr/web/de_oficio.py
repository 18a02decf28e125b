"""The processes that staff start from a point, and the contracts on which one of them is due."""

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import OperationalError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods, require_safe

from atr.nucleo.acciones import Accion
from atr.nucleo.catalogo import de_oficio
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import desde_pagina, operaciones
from atr.templatetags.relevo import fecha
from atr.web.acceso import requiere
from atr.web.errores import BASE_NO_DISPONIBLE
from atr.web.ficha.gestion import marcar
from atr.web.ficha.puntos import direccion
from atr.web.tablas import CIFRA, SIN_PARTIR, Tabla, calculada, de_plantilla, oculto
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import clave_de_cups
from maestras.models import Contrato, PuntoSuministro
from maestras.tablas.codigos import Codigos
from maestras.tablas.sectores import sectores_de


def _proceso(codigo: str) -> tuple[type[Proceso], Accion]:
    if (hallado := de_oficio().get(codigo)) is None:
        raise Http404
    return hallado


@requiere()
@require_http_methods(["GET", "POST"])
def iniciar(request: HttpRequest, proceso: str, cups: str = "", sector: str = "") -> HttpResponse:
    """On a point, or with only a sector."""
    (modelo, accion), actor, codigos = _proceso(proceso), Actor.de(request.user), Codigos()
    if not actor.puede(accion.permiso):
        raise PermissionDenied
    punto = get_object_or_404(PuntoSuministro, cups=clave_de_cups(cups)) if cups else None
    if punto is None:
        if not modelo.SIN_COMERCIALIZADOR or sector not in sectores_de(request):
            raise Http404
    elif not modelo.SIN_COMERCIALIZADOR and not (punto.sector == modelo.SECTOR and punto.contratado and punto.contrato):
        messages.warning(request, f"El punto no tiene ningún contrato de {modelo.SECTOR} en vigor.")
        return redirect("punto", punto.cups)
    cups, sin_punto = (punto.cups, {}) if punto else ("", {"sector": sector})
    valores, errores, de_las_reglas = None, [], False
    if request.method == "POST":
        valores = {c: v for c, v in request.POST.dict().items() if c not in ("csrfmiddlewaretoken", "contrato")}
        try:
            visto = request.POST.get("contrato", "")
            solicitud = operaciones.iniciar(proceso, cups, valores | sin_punto, actor=actor, contrato=visto)
        except operaciones.CamposErroneos:
            de_las_reglas = True
        except ErrorDeNegocio as error:
            errores, de_las_reglas = [error], not isinstance(error, operaciones.PaginaAntigua)
        except OperationalError:
            errores = [ErrorDeNegocio(BASE_NO_DISPONIBLE)]
        else:
            messages.success(request, f"Hecho: {solicitud.titulo.lower()} {solicitud}.")
            return redirect("solicitud", solicitud.pk)
    nueva = modelo(proceso=proceso, punto=punto, sector_propio=punto.sector if punto else sector)
    formulario = accion.formulario(
        valores, solicitud=nueva, codigos=codigos, initial=request.GET.dict(), label_suffix=""
    )
    if de_las_reglas:
        errores = desde_pagina.errores_de_las_reglas(
            lambda otros, t: operaciones.iniciar_en(proceso, cups, {**otros, **sin_punto}, None, t),
            formulario,
            next(iter(errores), None),
        )
    rechazo = marcar(formulario, errores)
    for campo in ([campo for campo in formulario.visible_fields() if campo.errors] or formulario.visible_fields())[:1]:
        campo.field.widget.attrs["autofocus"] = True
    contexto = {"punto": punto, "sector": sector, "direccion": punto and direccion(punto, codigos), "accion": accion}
    return render(request, "punto/iniciar.html", contexto | {"formulario": formulario, "rechazo": rechazo})


class TablaPorIniciar(Tabla):
    fecha_finalizacion = calculada("Fecha de fin", attrs=SIN_PARTIR)
    punto = tables.Column("CUPS", linkify=("punto", [tables.A("punto__cups")]), attrs={"a": {"class": "codigo"}})
    titular = calculada("Titular")
    direccion = calculada("Dirección")
    comercializador = tables.Column("Comercializador", default="No consta")
    iniciar = de_plantilla(oculto("Acción"), "trabajo/_iniciar.html", "contrato", attrs=CIFRA)

    class Meta:
        attrs = {"class": "table table-hover align-middle"}

    def render_fecha_finalizacion(self, record: Contrato) -> str:
        return fecha(record.fecha_finalizacion)

    def render_titular(self, record: Contrato) -> str:
        esencial = ' <span class="insignia insignia-mal">Esencial</span>' if record.es_esencial else ""
        return format_html("{}" + esencial, record.titular)

    def render_direccion(self, record: Contrato) -> str:
        return direccion(record.punto, self.codigos)


@requiere()
@require_safe
def por_iniciar(request: HttpRequest, proceso: str) -> HttpResponse:
    modelo, accion = _proceso(proceso)
    if (propuesta := modelo.por_iniciar(timezone.localdate())) is None:
        raise Http404
    contratos = propuesta.contratos.select_related("punto", "comercializador").order_by("fecha_finalizacion", "pk")
    sin_permiso = () if Actor.de(request.user).puede(accion.permiso) else ("iniciar",)
    contexto = {
        "proceso": proceso,
        "propuesta": propuesta,
        "accion": accion,
        "propuestos": urlencode(propuesta.campos),
        "tabla": TablaPorIniciar(contratos, exclude=sin_permiso).paginada(request),
    }
    return render(request, "trabajo/por_iniciar.html", contexto)
