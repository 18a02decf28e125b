from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from maestras.admin.base import ConAuditoria
from maestras.models import Defecto, Sector
from maestras.tablas.codigos import acortar
from maestras.tablas.defectos import de_la_cnmc
from maestras.tablas.sectores import sectores_de


class FormularioDeDefecto(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if descripcion := self.fields.get("descripcion"):
            descripcion.required = False
            descripcion.help_text = "Se envía al comercializador. En blanco, la que tiene ese código en la CNMC."

    def clean_codigo(self) -> str:
        return str(self.cleaned_data["codigo"]).upper()

    def clean_descripcion(self) -> str:
        codigo = self.cleaned_data.get("codigo", self.instance.codigo)
        if descripcion := self.cleaned_data["descripcion"] or acortar(de_la_cnmc().get(codigo, ""), 240):
            return " ".join(descripcion.split())
        raise forms.ValidationError("Hace falta: ese código no está en la tabla de anomalías de la CNMC.")


@admin.register(Defecto)
class DefectoAdmin(ConAuditoria):
    form = FormularioDeDefecto
    list_display = fields = ("codigo", "descripcion", "critico", "activo")
    list_filter = ("critico", "activo")
    search_fields = ("=codigo", "descripcion")

    def has_module_permission(self, request: HttpRequest) -> bool:
        return Sector.GAS in sectores_de(request) and super().has_module_permission(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("codigo",) if obj else ()
