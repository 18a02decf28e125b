"""The lists of gas points that need a visit: inspections that are due, and defects outstanding."""

from collections.abc import Callable
from functools import partial
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.views.decorators.http import require_http_methods, require_safe

from atr.listados.partes import nombre_de_municipio
from atr.nucleo import permisos
from atr.templatetags.relevo import fecha
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, sin_exportar
from atr.web.descargas import exigir_que_quepan_en_la_descarga
from atr.web.ficha.puntos import direccion
from atr.web.filtros import FormularioCompacto
from atr.web.tablas import SIN_PARTIR, PorIds, Tabla, calculada
from maestras.campos_de_formulario import CampoFecha, CampoTexto
from maestras.exportacion.inspecciones import hoja_de_defectos, hoja_de_inspecciones
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.relacionadas import agrupar
from maestras.herramientas.valores import clave_de_busqueda
from maestras.models import Distribuidora, PuntoSuministro
from maestras.registro import defectos, hallazgos, inspecciones, subsanacion
from maestras.tablas.codigos import Codigos

# By route: its title and its help.
LISTAS = {
    "defectos_criticos": (
        "Puntos con defectos críticos",
        "No consta que se hayan cerrado, subsanado ni reinspeccionado.",
    ),
    "defectos": ("Puntos con defectos pendientes", "Siguen aquí hasta una inspección correcta, o su subsanación."),
    "inspecciones": ("Inspecciones por hacer", "Puntos de gas en servicio a los que les toca la periódica."),
}
Puntos = QuerySet[PuntoSuministro]


class TablaDePuntos(Tabla):
    cups = tables.Column("CUPS", linkify=("punto", [tables.A("cups")]), attrs={"a": {"class": "codigo"}})
    direccion = calculada("Dirección")
    inspeccion = calculada("Última inspección")
    vence = calculada("Vence", attrs=SIN_PARTIR)
    defectos = calculada("Defectos pendientes")
    estado = tables.Column("Estado")

    class Meta:
        attrs = {"class": "table table-hover align-middle"}

    def __init__(self, puntos: Puntos, anos: int | None) -> None:
        """With `anos` it tells when each is due, and without them its defects."""
        super().__init__(PorIds(puntos, _cargar), exclude=("defectos", "estado") if anos else ("vence",))
        self._anos = anos or 0

    def render_direccion(self, record: PuntoSuministro) -> str:
        return direccion(record, self.codigos)

    def render_inspeccion(self, record: PuntoSuministro) -> str:
        resultado = self.codigos.etiqueta("resultado_inspeccion", record.resultado_inspeccion).capitalize()
        cuando = fecha(record.fecha_inspeccion) if record.fecha_inspeccion else "Sin fecha"
        return f"{cuando} · {resultado}" if resultado else cuando

    def render_vence(self, record: PuntoSuministro) -> str:
        vence = inspecciones.vence(record.fecha_inspeccion, record.resultado_inspeccion, self._anos)
        if vence and vence >= timezone.localdate():
            return fecha(vence)
        return format_html('<span class="text-danger">{}</span>', f"Venció el {fecha(vence)}" if vence else "Ya toca")

    def render_defectos(self, record: PuntoSuministro) -> str:
        filas = (("text-danger" if uno.critico else "", uno) for uno in hallazgos.pendientes(record))
        return format_html_join("", '<div class="{}">{}</div>', filas)


def _cargar(ids: list[int]) -> dict[int, PuntoSuministro]:
    puntos = PuntoSuministro.objects.in_bulk(ids)
    agrupar(list(puntos.values()))
    return puntos


class PorMunicipio(FormularioCompacto):
    municipio = forms.ChoiceField(label="Municipio", required=False)

    def __init__(self, datos: Any) -> None:
        super().__init__(datos)
        self._suyos, codigos = inspecciones.municipios_con_gas(), Codigos()
        opciones = [(codigo, nombre_de_municipio(codigo, codigos)) for codigo in self._suyos]
        campo: Any = self.fields["municipio"]
        campo.choices = [("", "Todos"), *sorted(opciones, key=lambda opcion: clave_de_busqueda(opcion[1]))]
        self.is_valid()

    def filtrar(self, puntos: Puntos) -> Puntos:
        if self.errors:
            return puntos.none()
        return puntos.filter(self._suyos[codigo]) if (codigo := self.cleaned_data["municipio"]) else puntos


class PorVencimiento(PorMunicipio):
    hasta = CampoFecha(label="Vencen hasta el", required=False)


@requiere()
@require_safe
def defectos_criticos(request: HttpRequest) -> HttpResponseBase:
    return _lista(request, "defectos_criticos", PorMunicipio(request.GET), defectos.sin_resolver(), hoja_de_defectos)


@requiere()
@require_safe
def defectos_pendientes(request: HttpRequest) -> HttpResponseBase:
    return _lista(request, "defectos", PorMunicipio(request.GET), defectos.con_pendientes(), hoja_de_defectos)


@requiere()
@require_safe
def inspecciones_por_hacer(request: HttpRequest) -> HttpResponseBase:
    formulario, anos = PorVencimiento(request.GET), Distribuidora.actual().anos_entre_inspecciones
    puntos = inspecciones.por_inspeccionar(formulario.cleaned_data.get("hasta") or timezone.localdate(), anos)
    return _lista(request, "inspecciones", formulario, puntos, partial(hoja_de_inspecciones, anos=anos), anos)


def _lista(
    request: HttpRequest,
    ruta: str,
    formulario: PorMunicipio,
    todos: Puntos,
    hoja: Callable[[str, Puntos], Hoja],
    anos: int | None = None,
) -> HttpResponseBase:
    puntos = formulario.filtrar(todos)
    if (formato := descarga_pedida(request)) and not formulario.errors:
        try:
            exigir_que_quepan_en_la_descarga(formato, puntos)
            return exportar(formato, [hoja(formato, puntos)], ruta)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    contexto = {
        "ruta": ruta,
        "titulo": LISTAS[ruta][0],
        "ayuda": LISTAS[ruta][1],
        "listas": LISTAS,
        "formulario": formulario,
        "tabla": TablaDePuntos(puntos, anos).paginada(request),
    }
    return render(request, "trabajo/defectos.html", contexto)


class FormularioDeSubsanacion(forms.Form):
    cuales = forms.MultipleChoiceField(
        label="Defectos subsanados",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": subsanacion.HAN_CAMBIADO},
    )
    fecha = CampoFecha(label="Día en que se subsanaron", required=False, help_text="En blanco, hoy.")
    texto = CampoTexto(label="Cómo consta", max_length=400, help_text="Por ejemplo, el certificado del instalador.")


@requiere(permisos.ACTIVAR)
@require_http_methods(["GET", "POST"])
def subsanar(request: HttpRequest, cups: str) -> HttpResponse:
    punto = get_object_or_404(PuntoSuministro, cups=cups)
    formulario = FormularioDeSubsanacion(request.POST if request.method == "POST" else None)
    cuales: Any = formulario.fields["cuales"]
    cuales.choices = [(subsanacion.sena_de(uno), str(uno)) for uno in hallazgos.pendientes(punto)]
    if formulario.is_valid():
        datos, actor = formulario.cleaned_data, request.user.get_username()
        try:
            subsanacion.subsanar(cups, datos["cuales"], datos["fecha"], datos["texto"], actor=actor)
        except ErrorDeNegocio as error:
            formulario.add_error(error.campo or None, str(error))
        else:
            messages.success(request, "Hecho: constan como subsanados.")
            return redirect("punto", cups)
    contexto = {"punto": punto, "direccion": direccion(punto, Codigos()), "formulario": formulario}
    return render(request, "punto/subsanar.html", contexto)
