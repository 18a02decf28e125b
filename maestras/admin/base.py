"""What the admin pages of master data share: the change log, tolerant fields and lists that scale."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.core.paginator import Paginator
from django.db import models, transaction
from django.http import HttpRequest

from maestras import auditoria
from maestras.campos_de_formulario import CampoDecimal, CampoEntero, CampoFecha, CampoTexto
from maestras.tablas.sectores import unico_sector

MAX_RESULTADOS = 10_000

_ENTERO = {"form_class": CampoEntero, "widget": CampoEntero.widget}
CAMPOS_TOLERANTES: dict[type[models.Field], Any] = {
    models.CharField: {"form_class": CampoTexto},
    models.TextField: {"form_class": CampoTexto},
    models.DateField: {"form_class": CampoFecha, "widget": CampoFecha.widget},
    models.DecimalField: {"form_class": CampoDecimal},
    models.IntegerField: _ENTERO,
    models.BigIntegerField: _ENTERO,
}


def _guardado(objeto: models.Model) -> dict[str, Any]:
    """The row as the database has it: a form has already changed the instance."""
    fila = None if objeto._state.adding else type(objeto)._base_manager.filter(pk=objeto.pk).first()
    return auditoria.instantanea(fila) if fila else {}


def _sin_sector_si_es_unico(columnas: Iterable[Any], request: HttpRequest) -> list[Any]:
    return [columna for columna in columnas if columna != "sector" or not unico_sector(request)]


class ConRegistro(admin.ModelAdmin):
    """Logs every change with its values before and after, inline rows included, in the same transaction."""

    formfield_overrides = CAMPOS_TOLERANTES

    def get_list_display(self, request: HttpRequest) -> Any:
        return _sin_sector_si_es_unico(super().get_list_display(request), request)

    def get_list_filter(self, request: HttpRequest) -> Any:
        return _sin_sector_si_es_unico(super().get_list_filter(request), request)

    def tras_cambiar(self, request: HttpRequest, objeto: Any, diferencias: dict[str, list[Any]]) -> None:
        """Called inside the transaction, after the page's own object was added, changed or deleted."""

    def clave_de_registro(self, objeto: Any) -> str:
        return str(objeto)

    def registrar(
        self, request: HttpRequest, clave: str, objeto: models.Model, antes: dict[str, Any], despues: dict[str, Any]
    ) -> dict[str, list[Any]]:
        diferencias = auditoria.diferencias(antes, despues)
        auditoria.registrar_cambio(
            actor=request.user.get_username(),
            modelo=type(objeto),
            clave=clave,
            operacion=auditoria.ALTA if not antes else auditoria.MODIFICACION if despues else auditoria.BORRADO,
            cambios=diferencias,
        )
        return diferencias

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        antes = _guardado(obj)
        super().save_model(request, obj, form, change)
        if diferencias := self.registrar(request, self.clave_de_registro(obj), obj, antes, auditoria.instantanea(obj)):
            self.tras_cambiar(request, obj, diferencias)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        tocados = [(fila.instance, _guardado(fila.instance)) for fila in formset.forms if fila.has_changed()]
        super().save_formset(request, form, formset, change)
        for objeto, antes in tocados:
            self.registrar(request, self.clave_de_registro(form.instance), objeto, antes, _guardado(objeto))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        diferencias = self.registrar(request, self.clave_de_registro(obj), obj, auditoria.instantanea(obj), {})
        super().delete_model(request, obj)
        self.tras_cambiar(request, obj, diferencias)

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: models.QuerySet) -> None:
        for objeto in queryset:
            self.delete_model(request, objeto)


class _PaginadorAcotado(Paginator):
    @cached_property
    def count(self) -> int:
        consulta: Any = self.object_list
        return int(consulta.order_by().values("pk")[:MAX_RESULTADOS].count())


class ListaGrande(admin.ModelAdmin):
    """For tables of millions of rows: it never counts them all, nor sorts them by a column with no index."""

    paginator = _PaginadorAcotado
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    sortable_by = ()
    list_per_page = 50
    actions: Any = None


class SoloLectura(ListaGrande):
    """Not even a superuser adds, edits or deletes these rows."""

    ordering: ClassVar[tuple[str, ...]] = ("-pk",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def con_los_guardados(opciones: list[tuple[str, str]], guardados: list[str]) -> list[tuple[str, str]]:
    """Keep offering the values that the row already has, so that saving the page does not lose them."""
    ofrecidos = {codigo for codigo, _ in opciones}
    return [*opciones, *((valor, valor) for valor in guardados if valor not in ofrecidos)]


def conservar_valores(campo: forms.Field, guardados: list[str]) -> None:
    selector: Any = campo
    selector.choices = con_los_guardados(list(selector.choices), guardados)
