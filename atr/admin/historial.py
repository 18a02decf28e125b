"""History, received files, sent messages and fees. Their XML is on the pages."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from atr.admin.solicitudes import AYUDA_DE_BUSQUEDA, halladas
from atr.models import CargoReconexion, Evento, Fichero, Mensaje
from maestras.admin.base import SoloLectura


class DeUnaSolicitud(SoloLectura):
    search_fields = ("solicitud__referencia",)
    search_help_text = AYUDA_DE_BUSQUEDA
    # Joining would let the database start from the wrong table.
    list_select_related = ()
    relacionados: tuple[str, ...] = ("solicitud",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related(*self.relacionados)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(solicitud__in=halladas(search_term)) if search_term else queryset, False


@admin.register(Evento)
class EventoAdmin(DeUnaSolicitud):
    list_display = ("momento", "solicitud", "titulo", "actor", "despues")
    fields = ("solicitud", "momento", "actor", "titulo", "antes", "despues", "detalle")


@admin.register(Mensaje)
class MensajeAdmin(DeUnaSolicitud):
    list_display = ("creado_en", "solicitud", "paso", "destinatario", "estado", "enviado_en", "entregado_en")
    fields = (*list_display, "canal", "entrega_dudosa", "esquema", "reenvios", "error", "contenido_del_mensaje")
    relacionados = ("solicitud", "destinatario")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("xml")

    @admin.display(description="contenido")
    def contenido_del_mensaje(self, mensaje: Mensaje) -> str:
        return format_html('<a href="{}">Ver campo a campo</a>', reverse("ver_enviado", args=[mensaje.pk]))


@admin.register(CargoReconexion)
class CargoAdmin(DeUnaSolicitud):
    list_display = fields = ("fecha", "solicitud", "agente", "importe", "valorado_el")
    relacionados = ("solicitud", "agente")


@admin.register(Fichero)
class FicheroAdmin(SoloLectura):
    list_display = ("nombre", "recibido_en", "esquema", "resultado", "admitidos")
    fields = (*list_display, "registros", "repetidos", "tamano", "por_que", "contenido_del_fichero")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("comprimido", "causas")

    @admin.display(description="causas")
    def por_que(self, fichero: Fichero) -> str:
        return format_html_join("", "<div>{}</div>", ((causa,) for causa in fichero.causas)) or "—"

    @admin.display(description="contenido")
    def contenido_del_fichero(self, fichero: Fichero) -> str:
        return format_html('<a href="{}">Ver en el buzón</a>', reverse("fichero", args=[fichero.pk]))
