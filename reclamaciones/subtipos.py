"""Choosing a subtype: by its type, and with a box that searches the list."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet

from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo
from reclamaciones.models import Subtipo

Grupos = list[tuple[str, list[tuple[str, str]]]]


def del_sector(*sectores: str) -> QuerySet[Subtipo]:
    return Subtipo.objects.filter(sector__in=sectores).select_related("tipo").order_by("-sector", "tipo", "codigo")


def por_tipo(subtipos: Iterable[Subtipo], opcion: Callable[[Subtipo], tuple[str, str]]) -> Grupos:
    grupos, todos = defaultdict(list), list(subtipos)
    varios_sectores = len({uno.sector for uno in todos}) > 1
    for uno in todos:
        grupos[f"{uno.tipo} ({uno.sector})" if varios_sectores else str(uno.tipo)].append(opcion(uno))
    return list(grupos.items())


def para_filtrar(sectores: Iterable[str]) -> Grupos:
    """By their keys, since the sectors share codes."""
    return por_tipo(del_sector(*sectores), lambda uno: (uno.pk, str(uno)))


class SelectorDeSubtipo(forms.Select):
    class Media:
        css = {"all": ["relevo/subtipos.css"]}
        js = (forms.Script("relevo/subtipos.js", defer=True),)

    def __init__(self) -> None:
        super().__init__({"data-subtipos": True})


class CampoSubtipo(CampoCodigo):
    widget = SelectorDeSubtipo

    def __init__(self, **opciones: Any) -> None:
        super().__init__("", **opciones)

    def ofrecer(self, subtipos: Iterable[Subtipo], rotular: Callable[[Subtipo], str] = str) -> None:
        todos = list(subtipos)
        self.choices = [SIN_ELEGIR, *((uno.codigo, str(uno)) for uno in todos)]
        self.widget.choices = [SIN_ELEGIR, *por_tipo(todos, lambda uno: (uno.codigo, rotular(uno)))]
