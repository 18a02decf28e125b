"""Crews, and who is in each."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest

from atr.admin.usuarios import sin_adornos
from atr.models import Cuadrilla
from atr.visitas import cuadrillas
from maestras import auditoria
from maestras.admin.base import ConAuditoria
from maestras.campos_de_formulario import leer


class FormularioDeCuadrilla(forms.ModelForm):
    def clean_codigo(self) -> str:
        codigo = leer(cuadrillas.codigo, self.cleaned_data["codigo"]) or ""
        otras = cuadrillas.por_clave(Cuadrilla.objects.exclude(pk=self.instance.pk))
        if otra := otras.get(cuadrillas.clave(codigo)):
            raise forms.ValidationError(f"Se confundiría con el de la cuadrilla {otra}.")
        return codigo


@admin.register(Cuadrilla)
class CuadrillaAdmin(ConAuditoria):
    form = FormularioDeCuadrilla
    fields = ("codigo", "nombre", "visitas_al_dia", "activa", "miembros")
    list_display = ("codigo", "nombre", "visitas_al_dia", "activa", "quienes")
    search_fields = ("codigo", "nombre")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Cuadrilla]:
        return super().get_queryset(request).prefetch_related("miembros")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return forms.ModelMultipleChoiceField(
            User.objects.order_by("username"),
            label="Miembros",
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text="Con el perfil Campo, solo verán los trabajos de sus cuadrillas y las reconexiones sin citar.",
        )

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return sin_adornos(super().formfield_for_dbfield(db_field, request, **kwargs))

    def save_related(self, request: HttpRequest, form: Any, *args: Any, **kwargs: Any) -> None:
        antes = self.quienes(form.instance)
        super().save_related(request, form, *args, **kwargs)
        auditoria.registrar_cambio(
            actor=request.user.get_username(),
            modelo=Cuadrilla,
            clave=str(form.instance),
            operacion=auditoria.MODIFICACION,
            cambios=auditoria.diferencias({"miembros": antes}, {"miembros": self.quienes(form.instance)}),
        )

    @admin.display(description="miembros")
    def quienes(self, cuadrilla: Cuadrilla) -> str:
        return ", ".join(sorted(uno.username for uno in cuadrilla.miembros.all()))
