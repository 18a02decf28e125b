from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from maestras.admin.base import SoloLectura
from maestras.herramientas.valores import clave_de_cups
from maestras.models import Movimiento
from maestras.registro.busqueda import empieza_por
from maestras.registro.movimientos import resumen_de_cambios


@admin.register(Movimiento)
class MovimientoAdmin(SoloLectura):
    list_display = ("numero", "fecha", "punto", "solicitud", "estado", "comercializador_anterior", "comercializador")
    list_select_related = ("punto", "comercializador_anterior", "comercializador")
    search_fields = ("punto__cups",)
    search_help_text = "Principio del CUPS."
    fields = (
        ("numero", "punto"),
        ("solicitud", "proceso"),
        ("fecha", "momento"),
        ("estado_anterior", "estado"),
        ("comercializador_anterior", "comercializador"),
        ("titular_anterior", "titular_documento"),
        ("contador_anterior", "contador"),
        ("codigo_contrato", "peaje"),
        ("tarifa", "potencias"),
        ("lectura", "periodos"),
        ("lectura_retirado", "periodos_retirado"),
        "tipo_lectura",
        "otros_cambios",
    )

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        inicio = clave_de_cups(search_term)
        return queryset.filter(empieza_por("punto__cups", inicio)) if inicio else queryset, False

    @admin.display(description="número")
    def numero(self, movimiento: Movimiento) -> str:
        return str(movimiento.pk)

    @admin.display(description="otros cambios")
    def otros_cambios(self, movimiento: Movimiento) -> str | None:
        return resumen_de_cambios(movimiento.cambios) or None
