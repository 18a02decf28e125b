from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest
from django.urls import reverse

from maestras.admin import formularios, secciones
from maestras.admin.base import CAMPOS_TOLERANTES, ConRegistro, ListaGrande
from maestras.models import Agente, Autoconsumo, Contador, Contrato, EstadoPunto, Producto, PuntoSuministro, Sector
from maestras.registro.busqueda import contratos_que_casan, filtro_de_puntos
from maestras.senales import cambian_las_obras, fin_de_obras_cambiado, puntos_cambiados
from maestras.tablas.sectores import unico_sector

AYUDA_DE_BUSQUEDA = "Principio del CUPS, documento del titular, o principio de su nombre o de sus apellidos."
# By holder. For many more than these, PostgreSQL would read every point.
MAX_HALLADOS = 1000


def _avisar_si_cambia(request: HttpRequest, punto: PuntoSuministro, *formularios: Any) -> None:
    """Once the whole page is saved, so that whoever listens reads the point as it now stands."""
    if any(formulario.has_changed() for formulario in formularios):
        puntos_cambiados.send(sender=None, cups=[punto.cups], actor=request.user.get_username())


class HistorialEnLinea(admin.StackedInline):
    """A point's contracts or meters, the latest first."""

    formfield_overrides = CAMPOS_TOLERANTES
    ordering = ("-pk",)
    extra = 0
    can_delete = False
    disposicion: Sequence[secciones.Seccion] = ()

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return secciones.para_el_sector(self.disposicion, obj.sector if obj else unico_sector(request))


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
class PuntoAdmin(ListaGrande, ConRegistro):
    form = formularios.FormularioDePunto
    inlines = (ContratoEnLinea, ContadorEnLinea)
    list_display = ("cups", "sector", "estado", "comercializador", "titular", "calle", "codigo_postal")
    list_filter = ("sector", "estado")
    ordering = ("cups",)
    search_fields = ("cups",)
    search_help_text = AYUDA_DE_BUSQUEDA
    campos_por_sector = secciones.PROPIOS_DEL_SECTOR

    def view_on_site(self, obj: PuntoSuministro) -> str:
        return reverse("punto", args=[obj.cups])

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return secciones.para_el_sector(secciones.DEL_PUNTO, obj.sector if obj else unico_sector(request))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("cups", "sector") if obj else ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[PuntoSuministro]:
        vigentes = Contrato.objects.filter(hasta=None).select_related("comercializador")
        puntos = super().get_queryset(request).prefetch_related(Prefetch("contratos", vigentes, to_attr="vigentes"))
        if request.GET.get("estado__exact", EstadoPunto.EN_SERVICIO) == EstadoPunto.EN_SERVICIO:
            return puntos
        # SQLite takes a partial index only when the query repeats its condition.
        return puntos.exclude(estado=EstadoPunto.EN_SERVICIO)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if change:
            _avisar_si_cambia(request, form.instance, form, *formsets)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(filtro_de_puntos(search_term, MAX_HALLADOS)) if search_term else queryset, False

    def tras_cambiar(self, request: HttpRequest, objeto: PuntoSuministro, diferencias: dict[str, list[Any]]) -> None:
        # `cups` differs only when the point is added or deleted.
        if cambian_las_obras(diferencias) and "cups" not in diferencias:
            fin_de_obras_cambiado.send(sender=None, cups=[objeto.cups], actor=request.user.get_username())

    @admin.display(description="comercializador")
    def comercializador(self, punto: Any) -> Agente | None:
        return punto.vigentes[0].comercializador if punto.vigentes else None

    @admin.display(description="titular")
    def titular(self, punto: Any) -> str | None:
        return punto.vigentes[0].titular if punto.vigentes else None


class ProductoEnLinea(admin.TabularInline):
    model = Producto
    form = formularios.FormularioDeProducto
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
class ContratoAdmin(ListaGrande, ConRegistro):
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
            queryset = queryset.filter(pk__in=contratos_que_casan(search_term).values("pk")[:MAX_HALLADOS])
        return queryset, False

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return [ProductoEnLinea if obj.punto.sector == Sector.GAS else AutoconsumoEnLinea] if obj else []

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        _avisar_si_cambia(request, form.instance.punto, *formsets)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Nothing of the contract changes here, and writing it back could undo an activation."""

    def clave_de_registro(self, objeto: Contrato) -> str:
        return objeto.punto.cups
