"""Read-only fields in words: Django would print a list as JSON, a code bare, and «No» as an error."""

from collections.abc import Collection
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import flatten_fieldsets
from django.db import models
from django.http import HttpRequest

from maestras.models import Codigo, Contador, Contrato, Distribuidora, Producto, Sector
from maestras.registro.columnas import TABLAS, TABLAS_ABIERTAS, tabla_de
from maestras.registro.movimientos import legible
from maestras.registro.presentacion import cantidad
from maestras.registro.tabla_de_puntos import columna_de
from maestras.tablas import catalogo
from maestras.tablas.codigos import Codigos
from maestras.tablas.procesos import opciones_de_proceso

_DE_PROCESOS = ("procesos", "revision_manual", "activacion_manual")
_DE_CIFRAS = ("potencias", "periodos", "periodos_retirado")


def en_palabras(campo: Any, valor: Any) -> str:
    """A field's value, as it is stored or as the log of changes keeps it. `campo` is None if it is not known."""
    nombre = campo.name if campo else ""
    if valor in (None, "", []):
        return ""
    if isinstance(valor, list):
        if nombre in _DE_CIFRAS:
            return " / ".join("—" if uno is None else cantidad(uno) for uno in valor)
        rotulos = dict(opciones_de_proceso()) if nombre in _DE_PROCESOS else {}
        return "; ".join(rotulos.get(uno) or uno.replace("_", " ") for uno in map(str, valor))
    if campo is Codigo._meta.get_field("tabla") and valor in catalogo.tablas():
        return catalogo.tablas()[valor].titulo
    if isinstance(campo, models.DecimalField):
        return cantidad(valor)
    return str(dict(campo.flatchoices).get(valor, valor)) if campo and campo.choices else legible(valor)


def _es_opaco(campo: Any) -> bool:
    codificado = isinstance(campo, models.CharField) and (
        columna_de(campo.model, campo.name) in TABLAS | TABLAS_ABIERTAS
        or (campo.model, campo.name) in ((Producto, "tipo"), (Codigo, "tabla"))
    )
    return codificado or isinstance(campo, models.JSONField | models.DecimalField | models.BooleanField)


def _tabla(fila: Any, nombre: str) -> str:
    if isinstance(fila, Producto) and nombre == "tipo":
        return "tipo_producto"
    # Only the columns of a point, its contracts and its meters differ by sector.
    de = fila.punto if isinstance(fila, Contrato | Contador) else fila
    sector = Sector.ELECTRICIDAD if isinstance(fila, Distribuidora) else getattr(de, "sector", "")
    return tabla_de(columna_de(fila._meta.model, nombre), sector)


def _lector(campo: Any, codigos: Codigos) -> Any:
    @admin.display(description=campo.verbose_name)
    def leer(fila: Any) -> str:
        valor = getattr(fila, campo.name)
        tabla = isinstance(valor, str) and _tabla(fila, campo.name)
        return (codigos.rotulo(tabla, valor) if tabla else en_palabras(campo, valor)) or "—"

    leer.__name__ = campo.name
    return leer


def _sustituir(formulario: Any, modelo: Any, fijos: Collection[Any], codigos: Codigos) -> None:
    """In the admin's wrapper of a form, or of its inline rows."""
    lectores = {c.name: _lector(c, codigos) for c in modelo._meta.concrete_fields if c.name in fijos and _es_opaco(c)}

    def cambiar(linea: Any) -> Any:
        return tuple(map(cambiar, linea)) if isinstance(linea, list | tuple) else lectores.get(linea, linea)

    formulario.fieldsets = [(titulo, g | {"fields": cambiar(g["fields"])}) for titulo, g in formulario.fieldsets]
    formulario.readonly_fields = [*formulario.readonly_fields, *lectores.values()]


class Legible(admin.ModelAdmin):
    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        principal, codigos = context["adminform"], Codigos()
        _sustituir(principal, self.model, principal.readonly_fields, codigos)
        for filas in context["inline_admin_formsets"]:
            if not (filas.has_change_permission or filas.has_add_permission):
                _sustituir(filas, filas.opts.model, flatten_fieldsets(filas.fieldsets), codigos)
        return super().render_change_form(request, context, *args, **kwargs)
