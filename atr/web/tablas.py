"""What every list takes from django-tables2. One template, `trabajo/_tabla.html`, draws them all."""

from collections.abc import Callable
from typing import Any, Self

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django_tables2.data import TableQuerysetData

from atr.templatetags.relevo import momento
from atr.web.comun import pagina_de
from maestras.tablas.codigos import Codigos

SIN_PARTIR = {"td": {"class": "text-nowrap"}}
CIFRA = {"cell": {"class": "cifra"}}


class Tabla(tables.Table):
    def __init__(self, filas: Any, *, order_by: Any = (), **opciones: Any) -> None:
        super().__init__(filas, orderable=False, order_by=order_by, default="", **opciones)
        self.codigos = Codigos()

    def paginada(self, request: HttpRequest) -> Self:
        """`RequestConfig` would take any page size from the address, and fails past a lazy paginator's end."""
        self.page = pagina_de(request, self.rows)
        return self


class PorIds(TableQuerysetData):
    """Finds a page's ids first, which an index can give without visiting the table. `cargar` gives their rows."""

    def __init__(self, consulta: QuerySet[Any], cargar: Callable[[list[int]], dict[int, Any]]) -> None:
        super().__init__(consulta)
        self._cargar = cargar

    def __getitem__(self, tramo: slice) -> list[Any]:
        ids = list(self.data.values_list("pk", flat=True)[tramo])
        filas = self._cargar(ids)
        return [filas[pk] for pk in ids]


class Momento(tables.Column):
    def __init__(self, titulo: str, **opciones: Any) -> None:
        super().__init__(titulo, attrs=SIN_PARTIR, **opciones)

    def render(self, value: Any) -> str:
        return momento(value)


def calculada(titulo: str, **opciones: Any) -> tables.Column:
    """A column that is no field: the table's `render_NAME` writes it."""
    return tables.Column(titulo, empty_values=(), **opciones)


def de_plantilla(titulo: str, plantilla: str, fila: str, **opciones: Any) -> tables.Column:
    """`fila` is the record's name in the template."""
    return tables.TemplateColumn(verbose_name=titulo, template_name=plantilla, context_object_name=fila, **opciones)


def oculto(titulo: str) -> str:
    """A title only for screen readers."""
    return format_html('<span class="visually-hidden">{}</span>', titulo)
