from functools import cache
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.text import capfirst

from maestras.admin.base import ConAuditoria, SoloLectura
from maestras.admin.formularios import FormularioDeCodigo, opciones_de_tabla
from maestras.admin.legible import en_palabras
from maestras.models import CambioMaestro, Codigo, Sector
from maestras.registro.busqueda import empieza_por
from maestras.tablas import catalogo
from maestras.tablas.codigos import es_oficial
from maestras.tablas.sectores import sectores_de


def _tablas_ajenas(request: HttpRequest) -> list[str]:
    """Those of a sector that the distributor does not run. A table's title ends in its sector."""
    ajenos = tuple(f"({sector})" for sector in Sector.values if sector not in sectores_de(request))
    return [nombre for nombre, tabla in catalogo.tablas().items() if tabla.titulo.endswith(ajenos)]


class FiltroDeTabla(admin.SimpleListFilter):
    title = parameter_name = "tabla"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        ajenas = _tablas_ajenas(request)
        return [opcion for opcion in opciones_de_tabla() if opcion[0] not in ajenas]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(tabla=self.value()) if self.value() else queryset


@admin.register(Codigo)
class CodigoAdmin(ConAuditoria):
    form = FormularioDeCodigo
    fields = ("tabla", "codigo", "etiqueta", "procesos", "activo")
    list_display = ("titulo", "codigo", "etiqueta", "se_aplica_a", "activo")
    list_display_links = ("codigo",)
    list_filter = ("activo", FiltroDeTabla)
    search_fields = ("=codigo", "etiqueta")
    show_facets = admin.ShowFacets.NEVER

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).exclude(tabla__in=_tablas_ajenas(request))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("tabla", "codigo") if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Old messages still need an official one's label, and `preparar` would bring it back: it is deactivated.
        return obj is not None and super().has_delete_permission(request, obj) and not es_oficial(obj)

    def clave_de_registro(self, objeto: Codigo) -> str:
        return f"{objeto.codigo} ({objeto.tabla})"

    @admin.display(description="tabla", ordering="tabla")
    def titulo(self, codigo: Codigo) -> str:
        tabla = catalogo.tablas().get(codigo.tabla)
        return tabla.titulo if tabla else codigo.tabla

    @admin.display(description="procesos")
    def se_aplica_a(self, codigo: Codigo) -> str:
        return ", ".join(codigo.procesos)


@cache
def _campos(tabla: str) -> dict[str, Any]:
    """The fields of the table that the log names so."""
    modelos = (modelo for modelo in apps.get_models() if str(modelo._meta.verbose_name) == tabla)
    return {campo.name: campo for modelo in modelos for campo in modelo._meta.concrete_fields}


def _linea(tabla: str, clave: str, par: list[Any]) -> tuple[str, ...]:
    campo = _campos(tabla).get(clave)
    nombre = str(campo.verbose_name) if campo else clave.replace("_", " ")
    return capfirst(nombre), *(en_palabras(campo, valor) or "(vacío)" for valor in par)


@admin.register(CambioMaestro)
class CambioMaestroAdmin(SoloLectura):
    list_display = fields = ("momento", "actor", "operacion", "tabla", "clave", "detalle")
    search_fields = ("clave",)
    search_help_text = "Principio del registro: un CUPS, el código de un agente, el nombre de un fichero…"

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        if texto := search_term.strip():
            queryset = queryset.filter(empieza_por("clave", texto) | empieza_por("clave", texto.upper()))
        return queryset, False

    @admin.display(description="antes → después")
    def detalle(self, cambio: CambioMaestro) -> str:
        filas = (_linea(cambio.tabla, clave, par) for clave, par in cambio.cambios.items())
        return format_html_join("", "<div><strong>{}</strong>: {} → {}</div>", filas)
