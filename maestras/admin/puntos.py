from typing import Any

from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest
from django.urls import reverse

from maestras.admin import formularios
from maestras.admin.base import CAMPOS_TOLERANTES, MAX_RESULTADOS, ConRegistro, ListaGrande
from maestras.models import Agente, Contador, Contrato, Producto, PuntoSuministro, Sector
from maestras.models.contratos import POTENCIAS
from maestras.registro.busqueda import contratos_que_casan, filtro_de_puntos
from maestras.senales import cambian_las_obras, fin_de_obras_cambiado

AYUDA_DE_BUSQUEDA = "Principio del CUPS, documento del titular, o principio de su nombre o de sus apellidos."


class ContadorEnLinea(admin.TabularInline):
    model = Contador
    form = formularios.FormularioDeContador
    formset = formularios.FilasDelPunto
    formfield_overrides = CAMPOS_TOLERANTES
    ordering = ("-pk",)
    extra = 0
    can_delete = False


class ContratoEnLinea(admin.StackedInline):
    model = Contrato
    form = formularios.FormularioDeContrato
    formset = formularios.ContratosDelPunto
    formfield_overrides = CAMPOS_TOLERANTES
    fields = (
        ("desde", "hasta"),
        ("comercializador", "codigo"),
        ("titular_documento", "titular_tipo_documento"),
        ("titular_nombre", "titular_nacionalidad"),
        ("titular_apellido1", "titular_apellido2"),
        ("telefono", "cnae"),
        ("esencial", "protegido"),
    )
    ordering = ("-pk",)
    extra = 0
    can_delete = False
    show_change_link = True

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.fields if obj and obj.sector == Sector.GAS else (*self.fields, ("tarifa", *POTENCIAS))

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
    campos_por_sector = {
        Sector.GAS: (
            ("peaje", "uso"),
            ("consumo_anual", "caudal_diario"),
            ("telemedida", "metodo_facturacion"),
            ("red", "multicomercializador"),
            ("fecha_fin_infraestructura", "proxima_lectura"),
            ("fecha_inspeccion", "resultado_inspeccion"),
        ),
        Sector.ELECTRICIDAD: (
            ("tension", "potencia_maxima"),
            ("tipo_punto_medida", "telegestion"),
            ("modo_lectura", "periodicidad_facturacion"),
        ),
    }

    def view_on_site(self, obj: PuntoSuministro) -> str:
        return reverse("punto", args=[obj.cups])

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return [
            (None, {"fields": ("cups", "sector", "estado", "huella")}),
            ("Dirección", {"fields": (("provincia", "municipio", "codigo_postal"), ("tipo_via", "calle", "numero"))}),
            *(
                (sector.label, {"fields": campos})
                for sector, campos in self.campos_por_sector.items()
                if not obj or obj.sector == sector
            ),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("cups", "sector") if obj else ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[PuntoSuministro]:
        vigentes = Contrato.objects.filter(hasta=None).select_related("comercializador")
        return super().get_queryset(request).prefetch_related(Prefetch("contratos", vigentes, to_attr="vigentes"))

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        punto = super().get_object(request, object_id, from_field)
        if punto and request.method == "POST":
            # The same lock that every action on the point's requests takes.
            return PuntoSuministro.objects.select_for_update(no_key=True).filter(pk=punto.pk).first()
        return punto

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(filtro_de_puntos(search_term, MAX_RESULTADOS)) if search_term else queryset, False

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


@admin.register(Contrato)
class ContratoAdmin(ListaGrande, ConRegistro):
    """The history of contracts, and their products. A contract itself is edited on its point's page."""

    inlines = (ProductoEnLinea,)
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
            queryset = queryset.filter(pk__in=contratos_que_casan(search_term).values("pk")[:MAX_RESULTADOS])
        return queryset, False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Nothing of the contract changes here, and writing it back could undo an activation."""

    def clave_de_registro(self, objeto: Contrato) -> str:
        return objeto.punto.cups
