"""Requests in Django admin. No field is editable: the buttons run the same operation as the pages."""

from typing import Any, ClassVar

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse

from atr.listados.busqueda import MAXIMO, buscar
from atr.models import Solicitud
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.templatetags.relevo import situacion
from atr.web.ficha.gestion import atender
from atr.web.ficha.lectura import Ficha
from atr.web.recorrido import Recorrido
from maestras.admin.base import SoloLectura
from maestras.tablas.procesos import opciones_de_proceso
from maestras.tablas.sectores import sectores_de

AYUDA_DE_BUSQUEDA = f"CUPS, referencia, identificador, documento o nombre. Encuentra hasta {MAXIMO} solicitudes."


def halladas(texto: str) -> list[int]:
    hallazgos = buscar(texto)
    return [una.pk for una in (hallazgos.exacto, *hallazgos.solicitudes) if isinstance(una, Solicitud)]


class FiltroDeProceso(admin.SimpleListFilter):
    """Django's own would read the whole table to find the values."""

    title = parameter_name = "proceso"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return opciones_de_proceso(sectores_de(request))

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(proceso=self.value()) if self.value() else queryset


@admin.register(Solicitud)
class SolicitudAdmin(SoloLectura):
    change_form_template = "admin/atr/solicitud.html"
    list_display: Any = ("identificador", "titulo", "situacion", "agente", "cups", "fecha_recepcion", "vence")
    list_filter: ClassVar[Any] = (FiltroDeProceso, "estado")
    # The order of the index that also carries the filters' columns.
    ordering = ("-fecha_recepcion", "-pk")
    # Fetched apart: a join would let the database leave that index.
    list_select_related = ()
    search_fields = ("referencia",)
    search_help_text = AYUDA_DE_BUSQUEDA
    fields = (
        ("titulo", "situacion"),
        ("agente", "cups"),
        ("recibida_en", "fecha_prevista"),
        ("plazo", "vence"),
        ("asignada", "aviso"),
    )

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm(permisos.VER)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("agente")

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(pk__in=halladas(search_term)) if search_term else queryset, False

    def get_urls(self) -> list[URLPattern]:
        vista = self.admin_site.admin_view(self.accion)
        return [path("<int:pk>/accion/<slug:nombre>/", vista, name=self._ruta("accion")), *super().get_urls()]

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        ficha = Ficha(context["original"], Actor.de(request.user))
        context |= {"ficha": ficha, "title": str(ficha.solicitud), "subtitle": None, "solicitud": ficha.solicitud}
        context["ruta_de_accion"] = f"admin:{self._ruta('accion')}"
        respuesta: Any = super().render_change_form(request, context, *args, **kwargs)
        respuesta.template_name = [ficha.plantilla_propia("_admin"), self.change_form_template]
        return respuesta

    def accion(self, request: HttpRequest, pk: int, nombre: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        recorrido = Recorrido.de(request)
        ficha, gestion = atender(request, pk, nombre, de_paso=bool(recorrido.lista))
        volver = reverse(f"admin:{self._ruta('change')}", args=[pk])
        if gestion is None:
            return redirect(recorrido.lista or volver)
        contexto = self.admin_site.each_context(request) | {
            "title": gestion.oferta.accion.titulo,
            "subtitle": f"{ficha.solicitud.titulo} {ficha.solicitud}",
            "opts": self.opts,
            "ficha": ficha,
            "solicitud": ficha.solicitud,
            "gestion": gestion,
            "volver": volver,
            "recorrido": recorrido,
        }
        return TemplateResponse(request, [ficha.plantilla_propia("_admin_accion"), "admin/atr/accion.html"], contexto)

    def _ruta(self, vista: str) -> str:
        return f"{self.opts.app_label}_{self.opts.model_name}_{vista}"

    @admin.display(description="proceso")
    def titulo(self, solicitud: Any) -> str:
        return str(solicitud.titulo)

    @admin.display(description="estado")
    def situacion(self, solicitud: Solicitud) -> str:
        return situacion(solicitud)
