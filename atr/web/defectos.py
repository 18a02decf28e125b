"""The queue of gas points with critical defects."""

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from atr.templatetags.relevo import fecha
from atr.web.acceso import requiere
from atr.web.ficha.puntos import direccion
from atr.web.tablas import SIN_PARTIR, Tabla, calculada
from maestras.models import PuntoSuministro
from maestras.registro import defectos

TITULO = "Puntos con defectos críticos"
AYUDA = "Su última inspección los halló, y no consta que se hayan cerrado ni vuelto a inspeccionar."


class TablaDeDefectos(Tabla):
    cups = tables.Column("CUPS", linkify=("punto", [tables.A("cups")]), attrs={"a": {"class": "codigo"}})
    direccion = calculada("Dirección")
    fecha_inspeccion = calculada("Inspección", attrs=SIN_PARTIR)
    resultado_inspeccion = calculada("Resultado")
    estado = tables.Column("Estado")

    class Meta:
        attrs = {"class": "table table-hover align-middle"}

    def render_fecha_inspeccion(self, record: PuntoSuministro) -> str:
        return fecha(record.fecha_inspeccion)

    def render_resultado_inspeccion(self, record: PuntoSuministro) -> str:
        return self.codigos.etiqueta("resultado_inspeccion", record.resultado_inspeccion).capitalize()

    def render_direccion(self, record: PuntoSuministro) -> str:
        return direccion(record, self.codigos)


@requiere()
@require_safe
def defectos_criticos(request: HttpRequest) -> HttpResponse:
    tabla = TablaDeDefectos(defectos.sin_resolver()).paginada(request)
    return render(request, "trabajo/defectos.html", {"titulo": TITULO, "ayuda": AYUDA, "tabla": tabla})
