from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from maestras.admin import formularios, secciones
from maestras.admin.base import CAMPOS_TOLERANTES, ConAuditoria, ListaGrande
from maestras.admin.escritura import anotar_el_punto_nuevo, un_movimiento
from maestras.models import Agente, Autoconsumo, Contador, Contrato, EstadoPunto, Producto, PuntoSuministro, Sector
from maestras.registro.busqueda import filtro_de_puntos
from maestras.tablas.codigos import Codigos
from maestras.tablas.sectores import unico_sector

AYUDA_DE_BUSQUEDA = "Principio del CUPS; o documento, nombre, dirección, teléfono, correo o contador."
# For many more than these, PostgreSQL would read every point.
MAX_HALLADOS = 1000


class HistorialEnLinea(admin.StackedInline):
    """A point's contracts or meters, the latest first: those in force, and the last that ended."""

    formfield_overrides = CAMPOS_TOLERANTES
    ordering = ("-pk",)
    extra = 0
    can_delete = False
    disposicion: Sequence[secciones.Seccion] = ()

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        primera, *otras = secciones.para_el_sector(self.disposicion, obj.sector if obj else unico_sector(request))
        correccion = ["correccion"] if obj and self.has_change_permission(request, obj) else []
        return [(None, {"fields": [*primera[1]["fields"], *correccion]}), *otras]


class ContadorEnLinea(HistorialEnLinea):
    model = Contador
    form = formularios.FormularioDeContador
    formset = formularios.FilasDelPunto
    disposicion = secciones.DEL_CONTADOR


class ContratoEnLinea(HistorialEnLinea):
    model = Contrato
    form = formularios.FormularioDeContrato
    formset = formularios.ContratosDelPunto
    disposicion = secciones.DEL_CONTRATO
    show_change_link = True

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        campo: Any = super().formfield_for_foreignkey(db_field, request, **kwargs)
        if db_field.related_model is Agente:
            # A retailer of both sectors is two agents with one code and name.
            campo.label_from_instance = lambda agente: f"{agente} ({agente.sector})"
        return campo


@admin.register(PuntoSuministro)
class PuntoAdmin(ListaGrande, ConAuditoria):
    form = formularios.FormularioDePunto
    inlines = (ContratoEnLinea, ContadorEnLinea)
    list_display = ("cups", "sector", "estado", "comercializador", "titular", "calle", "codigo_postal", "localidad")
    list_filter = ("sector", "estado")
    ordering = ("cups",)
    search_fields = ("cups",)
    search_help_text = AYUDA_DE_BUSQUEDA

    def view_on_site(self, obj: PuntoSuministro) -> str:
        return reverse("punto", args=[obj.cups])

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return secciones.para_el_sector(secciones.DEL_PUNTO, unico_sector(request))
        del_cambio = ["fecha_efecto"] if self.has_change_permission(request, obj) else []
        primera, *otras = secciones.para_el_sector(secciones.DEL_PUNTO, obj.sector)
        return [(None, {"fields": [*primera[1]["fields"], *del_cambio, "historial"]}), *otras]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("cups", "sector", "historial") if obj else ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[PuntoSuministro]:
        vigentes = Contrato.objects.filter(hasta=None).select_related("comercializador")
        puntos = super().get_queryset(request).prefetch_related(Prefetch("contratos", vigentes, to_attr="vigentes"))
        if request.GET.get("estado__exact", EstadoPunto.EN_SERVICIO) == EstadoPunto.EN_SERVICIO:
            return puntos
        # SQLite takes a partial index only when the query repeats its condition.
        return puntos.exclude(estado=EstadoPunto.EN_SERVICIO)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """A point that is already there is saved with its rows, in one movement."""
        if not change:
            super().save_model(request, obj, form, change)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        if not change:
            super().save_related(request, form, formsets, change)
            anotar_el_punto_nuevo(form.instance.pk)
            return
        with un_movimiento(request.user.get_username(), form.instance.pk, formsets, form.cleaned_data["fecha_efecto"]):
            super().save_model(request, form.instance, form, change)
            super().save_related(request, form, formsets, change)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(filtro_de_puntos(search_term, MAX_HALLADOS)) if search_term else queryset, False

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        lista, codigos = super().get_changelist_instance(request), Codigos()
        for punto in lista.result_list:
            punto.localidad = codigos.municipio(punto.provincia, punto.municipio) or punto.municipio
        return lista

    @admin.display(description="municipio")
    def localidad(self, punto: Any) -> str | None:
        return punto.localidad or None

    @admin.display(description="historial")
    def historial(self, punto: PuntoSuministro) -> str:
        enlaces = (reverse(f"admin:maestras_{modelo}_changelist") for modelo in ("contrato", "movimiento"))
        return format_html(
            '<a href="{1}?q={0}">Todos sus contratos</a> · <a href="{2}?q={0}">Sus movimientos</a>',
            punto.cups,
            *enlaces,
        )

    @admin.display(description="comercializador")
    def comercializador(self, punto: Any) -> Agente | None:
        return punto.vigentes[0].comercializador if punto.vigentes else None

    @admin.display(description="titular")
    def titular(self, punto: Any) -> str | None:
        return punto.vigentes[0].titular if punto.vigentes else None


class ProductoEnLinea(admin.TabularInline):
    model = Producto
    form = formularios.FormularioDeProducto
    formset = formularios.ProductosDelContrato
    formfield_overrides = CAMPOS_TOLERANTES
    extra = 0


class AutoconsumoEnLinea(admin.StackedInline):
    model = Autoconsumo
    form = formularios.FormularioDeColumnas
    formfield_overrides = CAMPOS_TOLERANTES
    fields = (
        ("cau", "colectivo"),
        ("tipo", "subseccion"),
        ("cil", "potencia"),
        ("tecnologia", "combustible"),
        ("tipo_instalacion", "esquema_medida"),
        ("servicios_auxiliares", "unico_contrato"),
        "referencia_catastral",
    )
    ordering = ("pk",)
    extra = 0


@admin.register(Contrato)
class ContratoAdmin(ListaGrande, ConAuditoria):
    """Contracts, with their products or self-consumption. A contract itself is edited on its point's page."""

    inlines = (ProductoEnLinea, AutoconsumoEnLinea)
    list_display = ("punto", "comercializador", "titular", "titular_documento", "desde", "hasta")
    fields = readonly_fields = ("punto", "codigo", "comercializador", "titular", "titular_documento", "desde", "hasta")
    list_select_related = ("punto", "comercializador")
    ordering = ("-pk",)
    search_fields = ("titular_documento",)
    search_help_text = AYUDA_DE_BUSQUEDA

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        if search_term:
            puntos = PuntoSuministro.objects.filter(filtro_de_puntos(search_term, MAX_HALLADOS))
            queryset = queryset.filter(punto__in=puntos.values("pk")[:MAX_HALLADOS])
        return queryset, False

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return [ProductoEnLinea if obj.punto.sector == Sector.GAS else AutoconsumoEnLinea] if obj else []

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        with un_movimiento(request.user.get_username(), form.instance.punto_id, formsets):
            super().save_related(request, form, formsets, change)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Nothing of the contract changes here, and writing it back could undo an activation."""

    def clave_de_registro(self, objeto: Contrato) -> str:
        return objeto.punto.cups
