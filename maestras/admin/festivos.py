from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils import timezone

from maestras.admin.base import ConAuditoria
from maestras.campos_de_formulario import leer
from maestras.importacion.festivos import confirmar, leer_fecha, leer_municipio
from maestras.models import Distribuidora, Festivo, Municipio
from maestras.models.agentes import COMUNIDADES
from maestras.senales import calendario_cambiado
from maestras.tablas.festivos import FestivosDelAno, cargar_festivos, comunidades_en_uso


class FormularioDeFestivo(forms.ModelForm):
    def clean_fecha(self) -> Any:
        return leer(leer_fecha, self.cleaned_data["fecha"])

    def clean_municipio(self) -> str:
        return leer(leer_municipio, self.cleaned_data["municipio"]) or ""

    def clean(self) -> None:
        super().clean()
        # Loaded now, so that a day which that year already has is told as a duplicate.
        comunidad, fecha = self.cleaned_data.get("comunidad"), self.cleaned_data.get("fecha")
        if comunidad and fecha and not FestivosDelAno(fecha.year).tiene(comunidad):
            cargar_festivos(Distribuidora.actual(), timezone.localdate(), [fecha.year])


class FiltroDeCalendario(admin.SimpleListFilter):
    """The table has every comunidad, and most distributors need one."""

    title = parameter_name = "calendario"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("locales", "Solo los locales"), *COMUNIDADES.items()]

    def choices(self, changelist: Any) -> Any:
        todos, *resto = super().choices(changelist)
        return [todos | {"display": "Los de la distribuidora y sus municipios"}, *resto]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if elegido := self.value():
            return queryset.filter(comunidad="" if elegido == "locales" else elegido)
        return queryset.filter(comunidad__in=["", *comunidades_en_uso(Distribuidora.actual())])


@admin.register(Festivo)
class FestivoAdmin(ConAuditoria):
    form = FormularioDeFestivo
    fields = ("fecha", "nombre", "municipio", "comunidad")
    list_display = ("fecha", "nombre", "donde", "clase")
    list_filter = (FiltroDeCalendario,)
    date_hierarchy = "fecha"
    search_fields = ("nombre", "municipio", "nombre_del_municipio")
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Festivo]:
        nombre = Municipio.objects.filter(codigo=OuterRef("municipio")).values("nombre")
        return super().get_queryset(request).annotate(nombre_del_municipio=Subquery(nombre))

    @admin.display(description="dónde")
    def donde(self, festivo: Any) -> str:
        if festivo.municipio:
            return f"Municipio {festivo.municipio} {festivo.nombre_del_municipio or ''}".strip()
        return COMUNIDADES.get(festivo.comunidad, "La distribuidora y todos sus municipios")

    @admin.display(description="clase")
    def clase(self, festivo: Festivo) -> str:
        return "Estimado" if festivo.estimado else "Oficial" if festivo.comunidad else "Local"

    def save_model(self, request: HttpRequest, obj: Festivo, form: Any, change: bool) -> None:
        # Correcting one date confirms no year.
        del_ano = Festivo.objects.filter(comunidad=obj.comunidad, fecha__year=obj.fecha.year)
        obj.estimado = del_ano.filter(estimado=True).exists()
        super().save_model(request, obj, form, change)

    def tras_cambiar(self, request: HttpRequest, objeto: Festivo, diferencias: dict[str, list[Any]]) -> None:
        calendario_cambiado.send(sender=None, dias={objeto.fecha} if objeto.pk else set())

    # Confirming an estimated year

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        comunidades = [request.GET.get("calendario", ""), *comunidades_en_uso(Distribuidora.actual())]
        estimados = Festivo.objects.filter(estimado=True, comunidad__in=comunidades)
        anos = sorted({(dia.year, comunidad) for dia, comunidad in estimados.values_list("fecha", "comunidad")})
        por_confirmar = [(ano, comunidad, COMUNIDADES[comunidad]) for ano, comunidad in anos]
        return super().changelist_view(request, {"por_confirmar": por_confirmar})

    def get_urls(self) -> list[URLPattern]:
        vista = self.admin_site.admin_view(self.confirmar_ano)
        propia = path("confirmar/<slug:comunidad>/<int:ano>/", vista, name="maestras_festivo_confirmar")
        return [propia, *super().get_urls()]

    @transaction.atomic
    def confirmar_ano(self, request: HttpRequest, comunidad: str, ano: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        if not 1 < ano < 9999 or not (festivos := Festivo.objects.filter(comunidad=comunidad, fecha__year=ano)):
            raise Http404
        fechas = " ".join(str(festivo.fecha) for festivo in festivos)
        if request.POST.get("fechas") == fechas:
            confirmar(comunidad, ano, request.user.get_username())
            calendario_cambiado.send(sender=None)
            messages.success(request, f"Queda confirmado {ano} en {COMUNIDADES[comunidad]}.")
            return redirect("admin:maestras_festivo_changelist")
        if request.method == "POST":
            messages.error(request, "Los festivos han cambiado desde que abrió la página: revíselos de nuevo.")
        contexto = {"title": f"Confirmar {ano} en {COMUNIDADES[comunidad]}", "opts": self.opts}
        contexto |= {"festivos": festivos, "fechas": fechas, "comunidad": comunidad}
        return render(
            request, "admin/maestras/festivo/confirmar.html", self.admin_site.each_context(request) | contexto
        )
