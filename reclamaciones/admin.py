"""Claims and their master tables in Django admin."""

import re
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.text import capfirst

from atr.admin.solicitudes import SolicitudAdmin
from maestras.admin.base import ConRegistro
from reclamaciones.campos_minimos import CAMPOS
from reclamaciones.models import DetalleResolucion, Subtipo, TipoReclamacion
from reclamaciones.proceso import Reclamacion


@admin.register(Reclamacion)
class ReclamacionAdmin(SolicitudAdmin):
    list_display = ("identificador", "subtipo", "situacion", "agente", "cups", "fecha_recepcion", "vence")
    list_filter = ("estado",)
    fields = (("subtipo", "situacion"), *SolicitudAdmin.fields[1:])

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        nombre = Subtipo.objects.filter(pk=OuterRef("tipo")).values("nombre")
        return super().get_queryset(request).filter(proceso=Reclamacion.CODIGO).annotate(rotulo=Subquery(nombre))

    @admin.display(description="subtipo")
    def subtipo(self, reclamacion: Any) -> str:
        return " · ".join(filter(None, (reclamacion.tipo, reclamacion.rotulo)))


class FormularioConCodigo(forms.ModelForm):
    def clean_codigo(self) -> str:
        codigo: Any = self.cleaned_data["codigo"]
        cifras = self.instance._meta.pk.max_length
        if not re.fullmatch(f"[0-9]{{{cifras}}}", codigo):
            raise forms.ValidationError(f"Debe tener {cifras} cifras.")
        return str(codigo)


class TablaDeLaCnmc(ConRegistro):
    """Claims point to these rows by their code, and `preparar` would bring back a deleted one."""

    form = FormularioConCodigo
    list_display: tuple[str, ...] = ("codigo", "nombre")
    list_display_links = ("codigo", "nombre")
    search_fields = ("^codigo", "nombre")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("codigo",) if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


admin.site.register([TipoReclamacion, DetalleResolucion], TablaDeLaCnmc, fields=("codigo", "nombre"))


class FormularioDeSubtipo(FormularioConCodigo):
    campos_minimos = forms.MultipleChoiceField(
        label="Campos mínimos",
        choices=[(clave, capfirst(campo.nombre)) for clave, campo in CAMPOS.items()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Una reclamación de este subtipo que no los traiga se rechaza (R74).",
    )


@admin.register(Subtipo)
class SubtipoAdmin(TablaDeLaCnmc):
    form = FormularioDeSubtipo
    fields = ("codigo", "tipo", "nombre", "campos_minimos")
    list_display = ("codigo", "nombre", "tipo", "exige")
    list_filter = ("tipo",)

    @admin.display(description="campos mínimos")
    def exige(self, subtipo: Subtipo) -> str:
        return ", ".join(CAMPOS[clave].nombre for clave in subtipo.campos_minimos if clave in CAMPOS)
