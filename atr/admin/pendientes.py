"""Incidences and pending annulments, each in a list with its actions. They run the same operation as the pages."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from atr.admin.historial import DeUnaSolicitud
from atr.admin.solicitudes import SolicitudAdmin
from atr.flujos.anulacion import Anulacion
from atr.models import AnulacionPendiente, Incidencia, Solicitud
from atr.nucleo import permisos
from atr.nucleo.catalogo import codigos_de
from atr.nucleo.permisos import Actor
from atr.servicios import operaciones
from atr.web import seleccion
from atr.web.ficha.gestion import version_vista
from maestras.tablas.codigos import Codigos

DE_UNA_INCIDENCIA = ("cerrar_incidencia", "rechazar_en_campo")
DE_UNA_ANULACION = ("aprobar_anulacion", "denegar_anulacion")


def _botones(request: HttpRequest, solicitud: Any, nombres: Sequence[str]) -> str:
    permitidas = operaciones.acciones_permitidas(solicitud, Actor.de(request.user))
    enlaces = [
        (accion.tono, reverse("admin:atr_solicitud_accion", args=[solicitud.pk, nombre]), accion.titulo)
        for nombre, accion in permitidas.items()
        if nombre in nombres
    ]
    botones = format_html_join("", '<a class="button {}" href="{}">{}</a>', enlaces)
    # It goes with the list's form, for an action on the selected rows.
    version = format_html('<input type="hidden" name="version-{}" value="{}">', solicitud.pk, solicitud.version)
    return format_html('<div class="botonera">{}{}</div>', botones, version) if enlaces else ""


def _enlace(solicitud: Solicitud) -> str:
    return format_html('<a href="{}">{}</a>', reverse("admin:atr_solicitud_change", args=[solicitud.pk]), solicitud)


def _confirmar(request: HttpRequest, nombre: str, solicitudes: Iterable[Any]) -> HttpResponse | None:
    """The page that asks for the action's fields, and sends nothing yet. It takes only the rows that were shown."""
    versiones = {una: version_vista(request, f"version-{una.pk}") for una in solicitudes}
    vistas = {una: version for una, version in versiones.items() if version >= 0}
    if fuera := len(versiones) - len(vistas):
        messages.warning(request, f"Filas que no estaban a la vista con esta acción, y se dejan como están: {fuera}.")
    return seleccion.atender(request, vistas, nombre, request.get_full_path()) if vistas else None


class FiltroDeSituacion(admin.SimpleListFilter):
    """Those that are still to be resolved, unless others are asked for."""

    title, parameter_name = "situación", "situacion"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [*Incidencia.Situacion.choices, ("todas", "Todas")]

    def choices(self, changelist: Any) -> Any:
        por_defecto, *resto = super().choices(changelist)
        return [{**por_defecto, "display": "Sin resolver"}, *resto]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if self.value() == "todas":
            return queryset
        return queryset.filter(estado__in=[self.value()] if self.value() else Incidencia.SIN_RESOLVER)


@admin.register(Incidencia)
class IncidenciaAdmin(DeUnaSolicitud):
    list_filter = (FiltroDeSituacion,)
    actions = ("cerrar",)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return ["abierta_el", "de_la_solicitud", "estado", "limite", *self._columnas_propias(request)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        fechas = ("abierta_el", "limite", "subsanada_en_plazo", "terminada_el")
        return ["de_la_solicitud", "estado", "texto", *fechas, *self._columnas_propias(request)]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return self.get_readonly_fields(request, obj)

    def _columnas_propias(self, request: HttpRequest) -> list[Any]:
        """They need the user, and labels that are read once for the page."""
        codigos = Codigos()

        def motivo(incidencia: Any) -> str:
            return codigos.rotulo(f"incidencia_{incidencia.solicitud.SECTOR}", incidencia.motivo)

        def acciones(incidencia: Incidencia) -> str:
            return "" if incidencia.terminada_el else _botones(request, incidencia.solicitud, DE_UNA_INCIDENCIA)

        return [motivo, acciones]

    @admin.display(description="solicitud")
    def de_la_solicitud(self, incidencia: Incidencia) -> str:
        return _enlace(incidencia.solicitud)

    def has_campo_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(permisos.CAMPO)

    @admin.action(description="Cerrar las incidencias seleccionadas…", permissions=["campo"])
    def cerrar(self, request: HttpRequest, queryset: QuerySet[Incidencia]) -> HttpResponse | None:
        # The request of one that has ended may have opened another, which nobody chose.
        for terminada in queryset.exclude(terminada_el=None):
            messages.error(request, f"{terminada.solicitud}: esa incidencia ya había terminado.")
        abiertas = (incidencia.solicitud for incidencia in queryset.filter(terminada_el=None))
        return _confirmar(request, "cerrar_incidencia", abiertas)


@admin.register(AnulacionPendiente)
class AnulacionPendienteAdmin(SolicitudAdmin):
    list_filter = ()
    ordering = ("vence", "pk")
    actions = ("aprobar", "denegar")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        pendientes = super().get_queryset(request).filter(abierta=True, proceso__in=codigos_de(Anulacion))
        return pendientes.prefetch_related("vinculada")

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """Its page outlives its place in the list: an action comes back to it."""
        solicitud = self.admin_site.get_model_admin(Solicitud).get_object(request, object_id, from_field)
        return solicitud if isinstance(solicitud, Anulacion) else None

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        def acciones(anulacion: Solicitud) -> str:
            return _botones(request, anulacion, DE_UNA_ANULACION)

        return ["identificador", "anula", "agente", "vence", "aviso", acciones]

    @admin.display(description="solicitud que anula")
    def anula(self, anulacion: Any) -> str:
        return _enlace(anulacion.vinculada)

    def has_anulaciones_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(permisos.ANULACIONES)

    @admin.action(description="Aprobar las anulaciones seleccionadas…", permissions=["anulaciones"])
    def aprobar(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
        return _confirmar(request, "aprobar_anulacion", queryset)

    @admin.action(description="Denegar las anulaciones seleccionadas…", permissions=["anulaciones"])
    def denegar(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
        return _confirmar(request, "denegar_anulacion", queryset)
