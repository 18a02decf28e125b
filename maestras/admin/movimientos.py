from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join

from maestras.admin.base import SoloLectura
from maestras.herramientas.valores import clave_de_cups
from maestras.models import Movimiento
from maestras.registro.busqueda import empieza_por
from maestras.registro.movimientos import cargos_de, euros
from maestras.registro.presentacion import antes_y_despues
from maestras.tablas.codigos import Codigos


@admin.register(Movimiento)
class MovimientoAdmin(SoloLectura):
    list_display = ("numero", "fecha", "punto", "origen", "estado", "comercializador_anterior", "comercializador")
    list_select_related = ("punto", "comercializador_anterior", "comercializador")
    search_fields = ("punto__cups",)
    search_help_text = "Principio del CUPS."
    fields = (
        ("numero", "punto"),
        ("origen", "autor"),
        ("fecha", "momento"),
        ("rectifica", "tras_restaurar"),
        "lo_que_cambia",
        ("estado", "comercializador"),
        ("titular_documento", "contador"),
        ("codigo_contrato", "peaje"),
        ("tarifa", "potencias"),
        ("lectura", "periodos"),
        ("lectura_retirado", "periodos_retirado"),
        ("tipo_lectura", "lectura_corregida"),
        "cargos",
    )

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        inicio = clave_de_cups(search_term)
        return queryset.filter(empieza_por("punto__cups", inicio)) if inicio else queryset, False

    @admin.display(description="número")
    def numero(self, movimiento: Movimiento) -> str:
        return str(movimiento.pk)

    @admin.display(description="derechos")
    def cargos(self, movimiento: Movimiento) -> str | None:
        return "; ".join(f"{uno.descripcion}, {euros(uno.importe)}" for uno in cargos_de(movimiento.derechos)) or None

    @admin.display(description="antes → después")
    def lo_que_cambia(self, movimiento: Movimiento) -> str | None:
        filas = antes_y_despues(movimiento, movimiento.punto.sector, Codigos())
        return format_html_join("", "<div><strong>{}</strong>: {} → {}</div>", filas) or None
