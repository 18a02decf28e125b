"""Claims and their master tables in Django admin."""

import re
from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.text import capfirst

from atr.admin.solicitudes import FiltroDeProceso, SolicitudAdmin
from atr.listados.colas import del_sector
from maestras.admin.base import ConAuditoria
from maestras.herramientas.valores import texto_limpio
from maestras.models.agentes import Sector
from maestras.tablas.sectores import sectores_de, unico_sector
from reclamaciones import subtipos, tablas
from reclamaciones.campos_minimos import NOMBRES
from reclamaciones.consultas import del_subtipo
from reclamaciones.flujo import Reclamacion
from reclamaciones.models import DetalleResolucion, DeUnSector, Subtipo, TipoReclamacion, clave_de
from reclamaciones.sectores import POR_CODIGO, POR_SECTOR


class FiltroDeSector(admin.SimpleListFilter):
    title = parameter_name = "sector"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [] if unico_sector(request) else Sector.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(del_sector(self.value() or ""))


class FiltroDeOrigen(FiltroDeProceso):
    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [opcion for opcion in super().lookups(request, model_admin) if opcion[0] in POR_CODIGO]


class FiltroDeSubtipo(admin.SimpleListFilter):
    """A list that can be searched, in place of a link for each."""

    title = parameter_name = "subtipo"
    template = "reclamaciones/filtro_de_subtipo.html"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        self.otros = [(c, v) for c, v in request.GET.items() if c not in (self.parameter_name, "p")]
        return subtipos.para_filtrar(sectores_de(request))

    def choices(self, changelist: Any) -> Any:
        selector = subtipos.SelectorDeSubtipo()
        selector.choices = [("", "Todos"), *self.lookup_choices]
        lista = selector.render("subtipo", self.value(), {"aria-label": "Subtipo"})
        return [{"lista": lista, "otros": self.otros}]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return del_subtipo(queryset, clave) if (clave := texto_limpio(self.value())) else queryset


@admin.register(Reclamacion)
class ReclamacionAdmin(SolicitudAdmin):
    """Both sectors': each row comes back as the model of its process."""

    list_display = ("identificador", "subtipo", "situacion", "agente", "cups", "fecha_recepcion", "vence")
    list_filter = (FiltroDeSubtipo, FiltroDeSector, FiltroDeOrigen, "estado")
    fields = (("subtipo", "situacion"), *SolicitudAdmin.fields[1:])

    @property
    def media(self) -> Any:
        return super().media + subtipos.SelectorDeSubtipo().media

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        nombres = {
            sector: Subquery(Subtipo.objects.filter(sector=sector, codigo=OuterRef("tipo")).values("nombre")[:1])
            for sector in POR_SECTOR
        }
        return super().get_queryset(request).filter(proceso__in=POR_CODIGO).annotate(**nombres)

    @admin.display(description="subtipo")
    def subtipo(self, reclamacion: Any) -> str:
        return " · ".join(filter(None, (reclamacion.tipo, getattr(reclamacion, reclamacion.SECTOR))))


class FormularioConCodigo(forms.ModelForm):
    sector = forms.ChoiceField(choices=Sector.choices, required=False)

    def clean_codigo(self) -> str:
        codigo: Any = self.cleaned_data["codigo"]
        cifras = self.instance._meta.get_field("codigo").max_length
        if not re.fullmatch(f"[0-9]{{{cifras}}}", codigo):
            raise forms.ValidationError(f"Debe tener {cifras} cifras.")
        return str(codigo)

    def clean_sector(self) -> str:
        return str((self.instance._state.adding and self.cleaned_data["sector"]) or self.instance.sector)

    def clean(self) -> None:
        super().clean()
        sector, codigo = self.cleaned_data.get("sector"), self.cleaned_data.get("codigo")
        if not (sector and codigo):
            return
        if type(self.instance).objects.filter(pk=clave_de(sector, codigo)).exists():
            self.add_error("codigo", f"Ya existe el {codigo} en {sector}.")
        elif not tablas.se_puede_enviar(type(self.instance), sector, codigo):
            self.add_error("codigo", _no_se_puede_enviar(codigo, sector))


def _no_se_puede_enviar(codigo: str, sector: str) -> str:
    return f"Los esquemas de {sector} de la CNMC no admiten el {codigo}: ningún mensaje podría llevarlo."


class TablaDeLaCnmc(ConAuditoria):
    form = FormularioConCodigo
    list_display: tuple[str, ...] = ("codigo", "nombre", "sector")
    list_display_links = ("codigo", "nombre")
    list_filter: ClassVar[Any] = ("sector",)
    search_fields = ("^codigo", "nombre")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(sector__in=sectores_de(request))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("sector", "codigo") if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Only a row that no message can carry. Claims point to the others, and `preparar` would bring them back."""
        if obj is None or not super().has_delete_permission(request, obj):
            return False
        return not tablas.se_puede_enviar(type(obj), obj.sector, obj.codigo)

    def clave_de_registro(self, objeto: Any) -> str:
        return _con_su_sector(objeto)


admin.site.register([TipoReclamacion, DetalleResolucion], TablaDeLaCnmc, fields=("sector", "codigo", "nombre"))


def _con_su_sector(fila: DeUnSector) -> str:
    return f"{fila} ({fila.sector})"


class FormularioDeSubtipo(FormularioConCodigo):
    campos_minimos = forms.MultipleChoiceField(
        label="Campos mínimos",
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Una reclamación de este subtipo que no los traiga se rechaza (R74 en gas, 85 en electricidad).",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        nuevo, campos = self.instance._state.adding, dict[str, Any](self.fields)
        claves = NOMBRES if nuevo else POR_SECTOR[self.instance.sector].PEDIDO.CAMPOS
        campos["campos_minimos"].choices = [(clave, capfirst(NOMBRES[clave])) for clave in claves]
        if tipo := campos.get("tipo"):
            tipo.label_from_instance = _con_su_sector
            if not nuevo:
                tipo.queryset = tipo.queryset.filter(sector=self.instance.sector)

    def clean(self) -> None:
        super().clean()
        if not (sector := self.cleaned_data.get("sector") if self.instance._state.adding else self.instance.sector):
            return
        if (tipo := self.cleaned_data.get("tipo")) and tipo.sector != sector:
            self.add_error("tipo", f"Debe ser un tipo de {sector}.")
        elif tipo and not tablas.se_puede_enviar(TipoReclamacion, sector, tipo.codigo):
            self.add_error("tipo", _no_se_puede_enviar(tipo.codigo, sector))
        elegidos = self.cleaned_data.get("campos_minimos", ())
        if ajenos := [NOMBRES[clave] for clave in elegidos if clave not in POR_SECTOR[sector].PEDIDO.CAMPOS]:
            self.add_error("campos_minimos", f"Los mensajes de {sector} no pueden traer: {', '.join(ajenos)}.")


class FiltroDeTipo(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return [
            (tipo.pk, _con_su_sector(tipo)) for tipo in TipoReclamacion.objects.filter(sector__in=sectores_de(request))
        ]


@admin.register(Subtipo)
class SubtipoAdmin(TablaDeLaCnmc):
    form = FormularioDeSubtipo
    fields = ("sector", "codigo", "tipo", "nombre", "campos_minimos")
    list_display = ("codigo", "nombre", "sector", "tipo", "exige")
    list_filter = ("sector", ("tipo", FiltroDeTipo))

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Whoever cannot edit the boxes would be shown their keys."""
        return self.fields if obj is None or self.has_change_permission(request, obj) else (*self.fields[:-1], "exige")

    @admin.display(description="campos mínimos")
    def exige(self, subtipo: Subtipo) -> str:
        return ", ".join(NOMBRES[clave] for clave in subtipo.campos_minimos if clave in NOMBRES)
