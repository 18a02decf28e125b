from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from maestras.admin.base import ConAuditoria
from maestras.campos_de_formulario import CampoTexto, leer
from maestras.herramientas.valores import clave_de_busqueda
from maestras.importacion.festivos import leer_municipio
from maestras.importacion.municipios import leer_nombre
from maestras.models import Municipio


class FormularioDeMunicipio(forms.ModelForm):
    def clean_codigo(self) -> str | None:
        return leer(leer_municipio, self.cleaned_data["codigo"])

    def clean_nombre(self) -> str | None:
        return leer(leer_nombre, self.cleaned_data["nombre"])


@admin.register(Municipio)
class MunicipioAdmin(ConAuditoria):
    form = FormularioDeMunicipio
    fields = list_display = search_fields = ("codigo", "nombre")

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "codigo":
            # With no length, since it may be typed with its check digit.
            return CampoTexto(label="Código", help_text=db_field.help_text)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("codigo",) if obj else ()

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        for palabra in clave_de_busqueda(search_term).split():
            queryset = queryset.filter(Q(clave__contains=f" {palabra}") | Q(codigo__startswith=palabra[:5]))
        return queryset, False
