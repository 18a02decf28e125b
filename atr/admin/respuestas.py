"""The standard replies. They are master data, but only the processes know where each can go."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.text import Truncator

from atr.servicios.respuestas import destinos
from maestras.admin.base import ConAuditoria
from maestras.campos_de_formulario import SIN_ELEGIR
from maestras.models import Distribuidora, RespuestaTipo, Sector


class FormularioDeRespuesta(forms.ModelForm):
    accion = forms.ChoiceField(
        label="Acción",
        help_text="Se ofrece en su formulario.",
        choices=lambda: [SIN_ELEGIR, *((nombre, uno.titulo) for nombre, uno in destinos().items())],
    )

    def clean(self) -> None:
        super().clean()
        datos = self.cleaned_data
        if not (datos.get("accion") and datos.get("texto")) or "sector" not in datos:
            return
        destino, largo = destinos()[datos["accion"]], len(datos["texto"])
        propios = (sector for sector in Sector.values if Distribuidora.actual().codigo(sector))
        sectores = [sector for sector in propios if sector in destino.maximos and datos["sector"] in ("", sector)]
        if not sectores:
            self.add_error("sector", f"Ninguna solicitud de ese sector tiene la acción «{destino.titulo}».")
        elif cortos := [sector for sector in sectores if largo > destino.maximos[sector]]:
            caben = f"en «{destino.titulo}» de {cortos[0]} solo caben {destino.maximos[cortos[0]]}"
            self.add_error("texto", f"Tiene {largo} caracteres, y {caben}.")
        elif not any(map(str.isalnum, datos["texto"])):
            self.add_error("texto", "No tiene ninguna palabra.")


@admin.register(RespuestaTipo)
class RespuestaTipoAdmin(ConAuditoria):
    form = FormularioDeRespuesta
    fields = ("titulo", "accion", "sector", "texto", "activa")
    list_display = ("titulo", "se_ofrece_en", "sector", "comienzo", "activa")
    list_filter = ("activa", "sector")
    search_fields = ("titulo", "texto")

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        """Whoever cannot edit the action would be shown its key."""
        edita = obj is None or self.has_change_permission(request, obj)
        return self.fields if edita else ["se_ofrece_en" if campo == "accion" else campo for campo in self.fields]

    @admin.display(description="acción", ordering="accion")
    def se_ofrece_en(self, respuesta: RespuestaTipo) -> str:
        destino = destinos().get(respuesta.accion)
        return destino.titulo if destino else respuesta.accion

    @admin.display(description="texto")
    def comienzo(self, respuesta: RespuestaTipo) -> str:
        return Truncator(respuesta.texto).chars(120)
