"""Incidences and pending annulments, each in a list with its actions. They run the same operation as the pages."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst

from atr.admin.historial import DeUnaSolicitud
from atr.admin.solicitudes import SolicitudAdmin
from atr.flujos.anulacion import Anulacion
from atr.listados.siguiente_paso import operacion, su_fecha, trabajos
from atr.models import AnulacionPendiente, Incidencia, Solicitud
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion
from atr.nucleo.catalogo import codigos_de
from atr.nucleo.permisos import Actor
from atr.servicios import operaciones, vistazos
from atr.web import seleccion
from atr.web.ficha.gestion import version_vista
from atr.web.ficha.lectura import grupos_de_respuesta
from atr.web.ficha.puntos import direccion
from atr.web.recorrido import desde
from maestras.herramientas import reloj
from maestras.registro.frases import sin_nombres
from maestras.tablas.codigos import Codigos

DE_UNA_INCIDENCIA = ("cerrar_incidencia", "rechazar_en_campo")
DE_UNA_ANULACION = ("aprobar_anulacion", "denegar_anulacion")


def _botones(request: HttpRequest, solicitud: Any, permitidas: Mapping[str, Accion], nombres: Sequence[str]) -> str:
    sufijo = desde(request.get_full_path())
    enlaces = [
        (accion.tono, reverse("admin:atr_solicitud_accion", args=[solicitud.pk, nombre]) + sufijo, accion.titulo)
        for nombre, accion in permitidas.items()
        if nombre in nombres
    ]
    botones = format_html_join("", '<a class="button {}" href="{}">{}</a>', enlaces)
    # It goes with the list's form, for an action on the selected rows.
    version = format_html('<input type="hidden" name="version-{}" value="{}">', solicitud.pk, solicitud.version)
    return format_html('<div class="botonera">{}{}</div>', botones, version) if enlaces else ""


def _enlace(solicitud: Solicitud, codigos: Codigos) -> str:
    url = reverse("admin:atr_solicitud_change", args=[solicitud.pk])
    return _con_codigo(format_html('<a href="{}">{}</a>', url, operacion(solicitud, codigos)), solicitud)


def _lugar(solicitud: Solicitud, codigos: Codigos) -> str:
    return _con_codigo(direccion(solicitud.punto, codigos) if solicitud.punto else "", solicitud.cups)


def _con_codigo(texto: str, codigo: object) -> str:
    return format_html('{} <div class="codigo tenue">{}</div>', texto, codigo)


class DelTrabajo(admin.ModelAdmin):
    """It is reached from the list of requests, and is not among the master data."""

    change_list_template = "admin/atr/lista_de_trabajo.html"

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}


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
class IncidenciaAdmin(DelTrabajo, DeUnaSolicitud):
    relacionados = ("solicitud__punto", "respuestas")
    list_filter = (FiltroDeSituacion,)
    actions = ("cerrar",)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return ["abierta_el", "limite", *self._columnas_propias(request)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        fechas = ("abierta_el", "limite", "subsanada_en_plazo", "terminada_el")
        return ["estado", "texto", *fechas, *self._columnas_propias(request)]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return self.get_readonly_fields(request, obj)

    def _columnas_propias(self, request: HttpRequest) -> list[Any]:
        """They need the user, and labels that are read once for the page."""
        codigos = Codigos()

        def solicitud(incidencia: Incidencia) -> str:
            return _enlace(incidencia.solicitud, codigos)

        @admin.display(description="dirección")
        def lugar(incidencia: Incidencia) -> str:
            return _lugar(incidencia.solicitud, codigos)

        def motivo(incidencia: Any) -> str:
            return codigos.rotulo(f"incidencia_{incidencia.solicitud.SECTOR}", incidencia.motivo)

        @admin.display(description="respuesta del comercializador")
        def respuesta(incidencia: Incidencia) -> str:
            ultimas = list(incidencia.respuestas.all())[-1:]
            datos = (dato for una in ultimas for grupo in grupos_de_respuesta(una, codigos) for dato in grupo.datos)
            lineas = format_html_join("", "<div>{}: {}</div>", ((dato.nombre, dato.valor) for dato in datos))
            return format_html("<strong>{}</strong> {}", incidencia.get_estado_display(), lineas or "Sin respuesta.")

        def acciones(incidencia: Incidencia) -> str:
            s: Any = incidencia.solicitud
            permitidas = {} if incidencia.terminada_el else operaciones.acciones_permitidas(s, Actor.de(request.user))
            return _botones(request, s, permitidas, DE_UNA_INCIDENCIA)

        return [solicitud, lugar, motivo, respuesta, acciones]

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
class AnulacionPendienteAdmin(DelTrabajo, SolicitudAdmin):
    list_filter = ()
    list_display_links = ("identificador",)
    ordering = ("vence", "pk")
    actions = ("aprobar", "denegar")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        pendientes = super().get_queryset(request).filter(abierta=True, proceso__in=codigos_de(Anulacion))
        return pendientes.prefetch_related("vinculada__punto")

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        lista = super().get_changelist_instance(request)
        filas: list[Any] = list(lista.result_list)
        ofrecidas = vistazos.ofrecidas(filas, Actor.de(request.user), *(una.vinculada for una in filas))
        for una in filas:
            una.ofrecidas = ofrecidas[una]
        return lista

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """Its page outlives its place in the list: an action comes back to it."""
        solicitud = self.admin_site.get_model_admin(Solicitud).get_object(request, object_id, from_field)
        return solicitud if isinstance(solicitud, Anulacion) else None

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        codigos, hoy = Codigos(), reloj.hoy()

        @admin.display(description="solicitud que anula")
        def anula(anulacion: Any) -> str:
            return _enlace(anulacion.vinculada, codigos)

        def punto(anulacion: Any) -> str:
            return _lugar(anulacion.vinculada, codigos)

        @admin.display(description="cómo va")
        def como_va(anulacion: Any) -> str:
            objetivo = anulacion.vinculada
            como = (trabajos(objetivo, hoy), capfirst(su_fecha(objetivo)), sin_nombres(anulacion.aviso))
            return format_html('<strong>{}</strong> <div>{}</div> <div class="reparo">{}</div>', *como)

        def acciones(anulacion: Any) -> str:
            return _botones(request, anulacion, anulacion.ofrecidas, DE_UNA_ANULACION)

        return [anula, punto, como_va, "agente", "vence", "identificador", acciones]

    def has_anulaciones_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(permisos.ANULACIONES)

    @admin.action(description="Aprobar las anulaciones seleccionadas…", permissions=["anulaciones"])
    def aprobar(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
        return _confirmar(request, "aprobar_anulacion", queryset)

    @admin.action(description="Denegar las anulaciones seleccionadas…", permissions=["anulaciones"])
    def denegar(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse | None:
        return _confirmar(request, "denegar_anulacion", queryset)
