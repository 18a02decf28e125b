"""The table of requests, as the home page, the lists and the search show it."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from atr.listados import paginacion, siguiente_paso
from atr.models import Espera, Solicitud
from atr.templatetags.relevo import SIN_VALOR, fecha, situacion, vencimiento
from atr.web.acceso import lo_ve_todo
from atr.web.recorrido import desde
from atr.web.tablas import PorIds, Tabla, calculada, oculto
from maestras.herramientas import reloj
from maestras.registro.frases import sin_nombres
from maestras.tablas.calendario import Calendario

# The style sheet sizes the columns by name.
_ATRIBUTOS = {"class": "table table-hover lista", "th": {"class": lambda bound_column: f"col-{bound_column.name}"}}
_TODAS = (
    '{}<input type="checkbox" class="form-check-input" aria-label="Elegir todas las de esta página" data-todas hidden>'
)

# The next step, or the flag, says as much.
_YA_DICHAS = (Espera.CAMPO, Espera.AVISO, Espera.ANULACION)


def _dos_lineas(primera: Any, segunda: Any, clase: str = "") -> str:
    return format_html('{}<span class="segunda {}" title="{}">{}</span>', primera, clase, segunda, segunda)


class TablaDeSolicitudes(Tabla):
    solicitud = calculada("Solicitud")
    cups = calculada("Para quién")
    agente = tables.Column("Comercializador", default=SIN_VALOR)
    estado = calculada("Siguiente paso")
    recibida = calculada("Recibida")
    vence = calculada("Vence")
    asignada = calculada("Asignada a")

    def __init__(self, filas: Any, calendario: Calendario, **opciones: Any) -> None:
        """`filas` have been through `paginacion.completar`."""
        super().__init__(filas, attrs=_ATRIBUTOS, **opciones)
        self._calendario = calendario

    def before_render(self, request: HttpRequest) -> None:
        self._con_puntos, self._puede = lo_ve_todo(request), request.user.has_perm
        de_trabajo = request.path in (reverse("hoy"), reverse("solicitudes"))
        self._sufijo = desde(request.get_full_path()) if de_trabajo else ""

    def render_solicitud(self, record: Any) -> str:
        que = siguiente_paso.operacion(record.a_anular or record, self.codigos)
        if record.a_anular:
            que = f"Anular: {que}"
        elif record.reconecta and record.abierta and record.titulo == record.TITULO:
            # It comes first, because the line may be cut short.
            que = f"Reconexión · {que}"
        return format_html(
            '<a class="asunto" href="{}{}"><span title="{}">{}</span> <span class="segunda codigo">{}</span></a>',
            reverse("solicitud", args=[record.pk]),
            self._sufijo,
            que,
            que,
            record.identificador,
        )

    def render_cups(self, record: Any) -> str:
        s = record.a_anular or record
        ajeno = "No es de esta distribuidora" if s.cups and not s.punto_id else ""
        quien = format_html('<span class="primera" title="{0}">{0}</span>', ajeno or s.titular or "Sin titular")
        if s.punto_id and self._con_puntos:
            url = reverse("punto", args=[s.cups])
            return format_html('{}<a class="segunda codigo discreto" href="{}">{}</a>', quien, url, s.cups)
        return _dos_lineas(quien, s.cups or "Sin CUPS", "codigo")

    def render_agente(self, value: Any) -> str:
        return _dos_lineas(format_html('<span class="primera" title="{0}">{0}</span>', value.nombre), value.codigo)

    def render_estado(self, record: Any) -> str:
        paso, aviso = record.siguiente_paso, sin_nombres(" ".join(record.avisos))
        if not paso:
            return _dos_lineas(situacion(record), record.rotulo_de_motivo(self.codigos))
        detalle = self._detalle(record)
        if isinstance(paso, siguiente_paso.Atajo) and self._puede(paso.permiso):
            url = reverse("accion", args=[record.pk, paso.accion]) + self._sufijo
            paso = format_html('<a href="{}" aria-label="{}: {}">{}</a>', url, paso, record.identificador, paso)
        lineas: str = format_html('<span class="paso">{}</span> {}', paso, situacion(record))
        if detalle:
            lineas = _dos_lineas(lineas, detalle, "entera")
        return _dos_lineas(lineas, aviso, "con-aviso") if aviso else lineas

    def _detalle(self, record: Any) -> str:
        if objetivo := record.a_anular:
            return f"{siguiente_paso.trabajos(objetivo, reloj.hoy())} · {siguiente_paso.su_fecha(objetivo)}"
        if record.incidencia:
            return self.codigos.rotulo(f"incidencia_{record.SECTOR}", record.incidencia.motivo)
        return record.get_espera_display() if record.abierta and record.espera not in _YA_DICHAS else ""

    def render_recibida(self, record: Any) -> str:
        return fecha(record.fecha_recepcion)

    def render_vence(self, record: Any) -> str:
        if not record.vence:
            return SIN_VALOR
        cuenta = vencimiento(record.vence, self._calendario, False)
        return _dos_lineas(cuenta, f"{fecha(record.vence)} · {record.rotulo_de_plazo}")

    def render_asignada(self, record: Any) -> str:
        asignada = record.asignada.get_username() if record.asignada else SIN_VALOR
        return _dos_lineas(asignada, f"Ahora: {record.la_atiende}") if record.la_atiende else asignada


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
