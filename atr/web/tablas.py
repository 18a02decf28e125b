"""The table of requests, as the home page, the lists and the search show it."""

from collections.abc import Collection, Sequence
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django_tables2.data import TableListData

from atr.templatetags.relevo import SIN_VALOR, fecha, insignia, vencimiento
from atr.web.acceso import lo_ve_todo
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos


class _YaOrdenadas(TableListData):
    """One page of rows, which the database has sorted."""

    def order_by(self, aliases: Any) -> None:
        pass


def _dos_lineas(primera: Any, segunda: Any, clase: str = "") -> str:
    return format_html('{}<span class="segunda {}" title="{}">{}</span>', primera, clase, segunda, segunda)


class TablaDeSolicitudes(tables.Table):
    elegir = tables.Column(empty_values=(), orderable=False)
    solicitud = tables.Column(verbose_name="Solicitud", empty_values=())
    cups = tables.Column(verbose_name="CUPS y titular", empty_values=())
    agente = tables.Column(verbose_name="Comercializador")
    estado = tables.Column(verbose_name="Estado")
    recibida = tables.Column(verbose_name="Recibida", empty_values=())
    vence = tables.Column(verbose_name="Vence", empty_values=())
    asignada = tables.Column(verbose_name="Asignada a", empty_values=())

    class Meta:
        template_name = "trabajo/_tabla.html"
        order_by_field = "orden"

    def __init__(
        self, filas: Sequence[Any], calendario: Calendario, *, ordenables: Collection[str] = (), **opciones: Any
    ) -> None:
        """`filas` have been through `listas.completar`."""
        super().__init__(_YaOrdenadas(filas), **opciones)
        self.ordenables = ordenables
        self._calendario, self._codigos = calendario, Codigos()

    def before_render(self, request: HttpRequest) -> None:
        self._con_puntos = lo_ve_todo(request)

    def render_elegir(self, record: Any) -> str:
        return format_html(
            '<input type="checkbox" class="form-check-input" name="s" value="{}:{}" aria-label="Elegir {}">',
            str(record.pk),
            str(record.version),
            record.identificador,
        )

    def render_solicitud(self, record: Any) -> str:
        enlace = format_html(
            '<a class="codigo" href="{}">{}</a>', reverse("solicitud", args=[record.pk]), record.identificador
        )
        tipo = record.rotulo_de_tipo(self._codigos)
        return _dos_lineas(enlace, f"{record.TITULO}: {tipo}" if tipo else record.TITULO)

    def render_cups(self, record: Any) -> str:
        cups = format_html('<span class="codigo">{}</span>', record.cups or SIN_VALOR)
        if not record.punto_id:
            return _dos_lineas(cups, "No es de esta distribuidora" if record.cups else "")
        enlace = format_html(
            '<a class="codigo discreto" href="{}">{}</a>', reverse("punto", args=[record.cups]), record.cups
        )
        return _dos_lineas(enlace if self._con_puntos else cups, record.titular or "Sin titular")

    def render_agente(self, value: Any) -> str:
        return _dos_lineas(format_html('<span class="primera" title="{0}">{0}</span>', value.nombre), value.codigo)

    def render_estado(self, record: Any) -> str:
        if record.aviso:
            return _dos_lineas(insignia(record.estado), " ".join(record.avisos), "con-aviso")
        if record.anulacion_id:
            return _dos_lineas(insignia(record.estado), "Anulación pendiente", "con-aviso")
        return _dos_lineas(insignia(record.estado), record.rotulo_de_motivo(self._codigos))

    def render_recibida(self, record: Any) -> str:
        return fecha(record.fecha_recepcion)

    def render_vence(self, record: Any) -> str:
        if not record.vence:
            return SIN_VALOR
        cuenta = vencimiento(record.vence, self._calendario, False)
        return _dos_lineas(cuenta, f"{fecha(record.vence)} · {record.get_plazo_display()}")

    def render_asignada(self, record: Any) -> str:
        return record.asignada.get_username() if record.asignada else SIN_VALOR
