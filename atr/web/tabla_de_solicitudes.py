"""The table of requests, as the home page, the lists and the search show it."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from atr.listados import paginacion
from atr.models import Solicitud
from atr.templatetags.relevo import SIN_VALOR, fecha, situacion, vencimiento
from atr.web.acceso import lo_ve_todo
from atr.web.tablas import PorIds, Tabla, calculada, oculto
from maestras.registro.frases import sin_nombres
from maestras.tablas.calendario import Calendario

# The style sheet sizes the columns by name.
_ATRIBUTOS = {"class": "table table-hover lista", "th": {"class": lambda bound_column: f"col-{bound_column.name}"}}
_TODAS = (
    '{}<input type="checkbox" class="form-check-input" aria-label="Elegir todas las de esta página" data-todas hidden>'
)


def _dos_lineas(primera: Any, segunda: Any, clase: str = "") -> str:
    return format_html('{}<span class="segunda {}" title="{}">{}</span>', primera, clase, segunda, segunda)


class TablaDeSolicitudes(Tabla):
    solicitud = calculada("Solicitud")
    cups = calculada("CUPS y titular")
    agente = tables.Column("Comercializador", default=SIN_VALOR)
    estado = calculada("Estado")
    recibida = calculada("Recibida")
    vence = calculada("Vence")
    asignada = calculada("Asignada a")

    def __init__(self, filas: Any, calendario: Calendario, **opciones: Any) -> None:
        """`filas` have been through `paginacion.completar`."""
        super().__init__(filas, attrs=_ATRIBUTOS, **opciones)
        self._calendario = calendario

    def before_render(self, request: HttpRequest) -> None:
        self._con_puntos = lo_ve_todo(request)

    def render_solicitud(self, record: Any) -> str:
        enlace = format_html(
            '<a class="codigo" href="{}">{}</a>', reverse("solicitud", args=[record.pk]), record.identificador
        )
        tipo = record.rotulo_de_tipo(self.codigos)
        que = f"{record.titulo}: {tipo}" if tipo else record.titulo
        # It comes first, because the line may be cut short.
        if record.reconecta and record.abierta and record.titulo == record.TITULO:
            return _dos_lineas(enlace, f"Reconexión · {que}", "con-aviso")
        return _dos_lineas(enlace, que)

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
            return _dos_lineas(situacion(record), sin_nombres(" ".join(record.avisos)), "con-aviso")
        if record.anulacion_id:
            return _dos_lineas(situacion(record), "Anulación pendiente", "con-aviso")
        return _dos_lineas(situacion(record), record.rotulo_de_motivo(self.codigos))

    def render_recibida(self, record: Any) -> str:
        return fecha(record.fecha_recepcion)

    def render_vence(self, record: Any) -> str:
        if not record.vence:
            return SIN_VALOR
        cuenta = vencimiento(record.vence, self._calendario, False)
        return _dos_lineas(cuenta, f"{fecha(record.vence)} · {record.rotulo_de_plazo}")

    def render_asignada(self, record: Any) -> str:
        return record.asignada.get_username() if record.asignada else SIN_VALOR


class ListaDeSolicitudes(TablaDeSolicitudes):
    """The one that is sorted, paged and ticked."""

    elegir = calculada(format_html(_TODAS, oculto("Elegir")))

    def __init__(
        self, consulta: QuerySet[Solicitud], calendario: Calendario, orden: str, *, historica: bool, demasiadas: bool
    ) -> None:
        super().__init__(PorIds(consulta, _cargar), calendario, sequence=("elegir", "..."))
        self._historica = historica
        ordenables = ("recibida",) if demasiadas else paginacion.ORDENES
        for nombre in ordenables:
            self.columns[nombre].column.orderable = True
        por_defecto = "-recibida" if historica else "vence"
        self._orden = orden if orden.removeprefix("-") in ordenables else por_defecto
        self.order_by = self._orden

    def _ordenar(self, queryset: QuerySet[Solicitud], is_descending: bool) -> tuple[QuerySet[Solicitud], bool]:
        """django-tables2 alone neither sorts by an expression nor puts blanks last."""
        if self._historica and self._orden.endswith("recibida"):
            return paginacion.por_recepcion(queryset, inverso=is_descending), True
        return paginacion.ordenar(queryset, self._orden), True

    order_solicitud = order_cups = order_agente = order_estado = order_recibida = _ordenar
    order_vence = order_asignada = _ordenar

    def render_elegir(self, record: Any) -> str:
        return format_html(
            '<input type="checkbox" class="form-check-input" name="s" value="{}:{}" aria-label="Elegir {}">',
            str(record.pk),
            str(record.version),
            record.identificador,
        )


def _cargar(ids: list[int]) -> dict[int, Solicitud]:
    solicitudes = paginacion.ligeras(Solicitud.objects.all()).in_bulk(ids)
    paginacion.completar(list(solicitudes.values()))
    return solicitudes
