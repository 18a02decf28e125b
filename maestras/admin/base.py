"""What the admin pages of master data share: safe saves, the change log, tolerant fields and lists that scale."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.core.paginator import Paginator
from django.db import models, transaction
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

from maestras import auditoria
from maestras.admin.legible import Legible
from maestras.campos_de_formulario import CampoDecimal, CampoEntero, CampoFecha, CampoTexto
from maestras.models import PuntoSuministro
from maestras.tablas.sectores import unico_sector

MAX_RESULTADOS = 10_000
HA_CAMBIADO = "Esto ha cambiado desde que abrió la página, y guardarla desharía ese cambio: vuelva a abrirla."

_ENTERO = {"form_class": CampoEntero, "widget": CampoEntero.widget}
CAMPOS_TOLERANTES: dict[type[models.Field], Any] = {
    models.CharField: {"form_class": CampoTexto},
    models.TextField: {"form_class": CampoTexto},
    models.DateField: {"form_class": CampoFecha, "widget": CampoFecha.widget},
    models.DecimalField: {"form_class": CampoDecimal},
    models.IntegerField: _ENTERO,
    models.BigIntegerField: _ENTERO,
}


def guardado(objeto: models.Model) -> dict[str, Any]:
    """The row as the database has it: a form has already changed the instance."""
    fila = None if objeto._state.adding else type(objeto)._base_manager.filter(pk=objeto.pk).first()
    return auditoria.instantanea(fila) if fila else {}


def _sin_sector_si_es_unico(columnas: Iterable[Any], request: HttpRequest) -> list[Any]:
    return [columna for columna in columnas if columna != "sector" or not unico_sector(request)]


def _con_visto(formulario: Any, el_resto: Callable[[Any], list[Any]]) -> Any:
    """The form carries a fingerprint of the values that it showed. The admin's templates write the field."""

    class ConVisto(formulario):
        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **kwargs)
            if not self.instance._state.adding:
                mostrado = [sorted((campo, _comparable(valor)) for campo, valor in self.initial.items())]
                mostrado += el_resto(self.instance)
                # Keyed, because a value may be a secret.
                visto = salted_hmac("visto", repr(mostrado), algorithm="sha256").hexdigest()
                self.fields["visto"] = forms.CharField(widget=forms.HiddenInput, required=False, initial=visto)

        def clean(self) -> Any:
            if "visto" in self.changed_data:
                raise forms.ValidationError(HA_CAMBIADO)
            return super().clean()

    return ConVisto


def _comparable(valor: Any) -> str:
    """A many-to-many field gives its rows in no fixed order."""
    if isinstance(valor, list) and valor and isinstance(valor[0], models.Model):
        return repr(sorted(fila.pk for fila in valor))
    return repr(valor)


def _bloquear(consulta: "models.QuerySet[Any]") -> None:
    list(consulta.select_for_update(no_key=True).order_by("pk").values_list("pk"))


class SinPisarCambios(Legible):
    """Refuses a save over a change that the page did not show, in its own fields or in its inline rows.

    The row is locked before it is read and compared, so of two saves at once the second is refused.
    """

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        def el_resto(objeto: Any) -> list[Any]:
            """What the page shows besides its form: read-only fields and inline rows."""
            fijos = self.get_readonly_fields(request, objeto)
            campos = (campo for campo in self.opts.concrete_fields if campo.editable and campo.name in fijos)
            return [campo.value_from_object(objeto) for campo in campos] + [
                list(filas(instance=objeto, queryset=en_linea.get_queryset(request)).get_queryset().values_list())
                for filas, en_linea in self.get_formsets_with_inlines(request, objeto)
            ]

        return _con_visto(super().get_form(request, obj, change=change, **kwargs), el_resto)

    def get_changelist_form(self, request: HttpRequest, **kwargs: Any) -> Any:
        return _con_visto(super().get_changelist_form(request, **kwargs), lambda objeto: [])

    def changeform_view(self, request: HttpRequest, object_id: Any = None, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST" or object_id is None:
            return super().changeform_view(request, object_id, *args, **kwargs)
        with transaction.atomic():
            objeto = self.get_object(request, unquote(object_id))
            # A point's lock, which every action on its requests takes, covers all its rows.
            if punto := getattr(objeto, "punto_id", None):
                _bloquear(PuntoSuministro.objects.filter(pk=punto))
            elif objeto:
                _bloquear(self.model._base_manager.filter(pk=objeto.pk))
            return super().changeform_view(request, object_id, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not (self.list_editable and "_save" in request.POST):
            return super().changelist_view(request, extra_context)
        with transaction.atomic():
            _bloquear(self.model._base_manager.all())
            return super().changelist_view(request, extra_context)


class ConAuditoria(SinPisarCambios):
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
        antes = guardado(obj)
        super().save_model(request, obj, form, change)
        if diferencias := self.registrar(request, self.clave_de_registro(obj), obj, antes, auditoria.instantanea(obj)):
            self.tras_cambiar(request, obj, diferencias)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        tocados = [(fila.instance, guardado(fila.instance)) for fila in formset.forms if fila.has_changed()]
        super().save_formset(request, form, formset, change)
        for objeto, antes in tocados:
            self.registrar(request, self.clave_de_registro(form.instance), objeto, antes, guardado(objeto))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        diferencias = self.registrar(request, self.clave_de_registro(obj), obj, auditoria.instantanea(obj), {})
        super().delete_model(request, obj)
        self.tras_cambiar(request, obj, diferencias)

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: models.QuerySet) -> None:
        for objeto in queryset:
            self.delete_model(request, objeto)


class _PaginadorAcotado(Paginator):
    """The admin needs a count, which django-tables2's LazyPaginator refuses and Django's takes from every row."""

    @cached_property
    def count(self) -> int:
        consulta: Any = self.object_list
        return int(consulta.order_by().values("pk")[:MAX_RESULTADOS].count())


class ListaGrande(Legible):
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
