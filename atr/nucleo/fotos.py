"""Keep each request's `Foto`, so that a report can be drawn as at any day.

Whoever writes one of `COLUMNAS` calls `tomar` in the same transaction. The database copies the rows, so a batch pays
three statements at most, whatever its size. Only today's photo is ever replaced.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, tzinfo
from typing import Any

from django.db import connection

from atr.models import Estado, Foto, Mensaje, Solicitud
from atr.models.fotos import COPIADAS, Veredicto

COLUMNAS = frozenset(COPIADAS)
# The states in which the limit to activate, or to close a claim, can be missed.
CON_PLAZO = (Estado.ACEPTADA, Estado.EN_CAMPO, Estado.EN_INCIDENCIA, Estado.PENDIENTE_INFORMACION)
_TABLA = Foto._meta.db_table


def _veredicto(limite: str, hecho: str, entregado: str, corre: str) -> str:
    """A message counts when it was delivered, where that is known."""
    return (
        f"CASE WHEN {limite} IS NULL THEN {Veredicto.SIN_PLAZO} "
        f"WHEN {hecho} IS NULL THEN CASE WHEN {corre} THEN {Veredicto.CORRE} ELSE {Veredicto.SIN_PLAZO} END "
        f"WHEN COALESCE({entregado}, {hecho}) <= {limite} THEN {Veredicto.EN_PLAZO} ELSE {Veredicto.TARDE} END"
    )


# A limit that had passed when its request ended stays unmet.
_VEREDICTOS = {
    "de_respuesta": _veredicto(
        "limite_respuesta",
        "fecha_respuesta",
        "respuesta_entregada_el",
        "estado = 'recibida' OR (estado = 'anulada' AND fecha_aceptacion IS NULL AND terminada_el > limite_respuesta)",
    ),
    "de_fin": _veredicto("limite_fin", "fecha_fin", "fin_entregado_el", "tope_fin IS NOT NULL"),
    "de_envio": _veredicto(
        "limite_notificacion",
        "fecha_notificacion",
        "envio_entregado_el",
        "estado IN ('activada', 'cortada', 'por_reconectar') "
        "OR (fecha_fin IS NOT NULL AND terminada_el > limite_notificacion)",
    ),
}
_COPIAR = (
    f"INSERT INTO {_TABLA} (solicitud_id, desde, {', '.join([*COPIADAS, *_VEREDICTOS])}) "
    f"SELECT id, %s, {', '.join([*COPIADAS, *_VEREDICTOS.values()])} FROM {Solicitud._meta.db_table} WHERE id IN "
)


def tomar(cambiadas: Collection[int], hoy: date, nuevas: Collection[int] = ()) -> None:
    """By their ids, once their rows are written."""
    with connection.cursor() as cursor:
        if cambiadas:
            suyas = f"solicitud_id IN {_huecos(cambiadas)}"
            cursor.execute(f"DELETE FROM {_TABLA} WHERE desde >= %s AND {suyas}", [hoy, *cambiadas])
            cursor.execute(
                f"UPDATE {_TABLA} SET hasta = %s WHERE (hasta IS NULL OR hasta > %s) AND {suyas}",
                [hoy, hoy, *cambiadas],
            )
        if todas := [*cambiadas, *nuevas]:
            cursor.execute(_COPIAR + _huecos(todas), [hoy, *todas])


def _huecos(ids: Collection[int]) -> str:
    return f"({', '.join(['%s'] * len(ids))})"


def juzgar_todas() -> None:
    """For photos that were not made by `tomar`."""
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE {_TABLA} SET {', '.join(f'{de} = {sql}' for de, sql in _VEREDICTOS.items())}")


def derivar(s: Solicitud, antes: Mapping[str, Any], hoy: date) -> None:
    """Fill in the columns that only the reports read. `antes` has its row as loaded, and is empty for a new one."""
    # The point as the request found it or, once activated, as it left it.
    if s.punto_id and (s.punto_id != antes.get("punto_id") or s.fecha_fin != antes.get("fecha_fin")):
        punto = s.suministro
        en_vigor = punto.peaje or (punto.sector != "gas" and punto.contrato and punto.contrato.tarifa)
        s.provincia, s.peaje_o_tarifa = punto.provincia, en_vigor or s.peaje_o_tarifa
    s.terminada_el = None if s.abierta else s.terminada_el or hoy
    s.suspendida_desde = (s.suspendida_desde or hoy) if s.estado == Estado.EN_INCIDENCIA else None
    s.tope_fin = tope_fin(s) or _tope_ya_vencido(s, hoy)
    if s.fecha_fin is None:
        s.fin_entregado_el = None
    if s.fecha_notificacion is None:
        s.envio_entregado_el = None


def tope_fin(s: Solicitud) -> date | None:
    """The last day on which it is not overdue, if nobody acts. None if that limit is not running."""
    if s.limite_fin is None or s.fecha_fin or s.espera_a_id or s.estado not in CON_PLAZO:
        return None
    # An incidence that was opened late gives no more time.
    if s.suspendida_desde and s.limite_espera and s.suspendida_desde <= s.limite_fin:
        parada_hasta = min(s.limite_espera, s.aplazada_hasta or s.limite_espera)
        return s.limite_fin + (max(parada_hasta, s.suspendida_desde) - s.suspendida_desde)
    return s.limite_fin


def _tope_ya_vencido(s: Solicitud, hoy: date) -> date | None:
    """One that is stopped or ended when it is already overdue stays so."""
    if s.fecha_fin or not (s.tope_fin and s.limite_fin):
        return None
    return tope if (tope := max(s.tope_fin, s.limite_fin)) < hoy else None


def entregas(s: Solicitud, mensajes: Sequence[Mensaje], zona: tzinfo) -> dict[str, date]:
    """The days of delivery that its messages, in order, show and it lacks. A resend changes none."""
    suyos = [uno for uno in mensajes if uno.destinatario_id == s.agente_id]
    # A cut that was made met its limit that day, however it ends.
    sin_activar = s.fecha_fin and not s.limite_notificacion
    rechazo_o_cierre = sin_activar and s.estado in (Estado.RECHAZADA_EN_CAMPO, Estado.CERRADA)
    de_cada_plazo = {
        "respuesta_entregada_el": suyos[:1] if s.fecha_respuesta else [],
        "fin_entregado_el": suyos[-1:] if rechazo_o_cierre else [],
        "envio_entregado_el": _de_la_activacion(s, mensajes, zona),
    }
    dias = {}
    for columna, cuales in de_cada_plazo.items():
        momentos: list[datetime] = [uno.entregado_en for uno in cuales if uno.entregado_en]
        if momentos and getattr(s, columna) is None:
            dias[columna] = max(momentos).astimezone(zona).date()
    return dias


def _de_la_activacion(s: Solicitud, mensajes: Sequence[Mensaje], zona: tzinfo) -> list[Mensaje]:
    """Its own retailer's, of the latest step that was notified: a baja may follow a cut."""
    if s.fecha_notificacion is None:
        return []
    suyos = [
        uno
        for uno in mensajes
        if uno.notifica_activacion and uno.creado_en.astimezone(zona).date() <= s.fecha_notificacion
    ]
    return [uno for uno in suyos if uno.creado_en == suyos[-1].creado_en and uno.destinatario_id == s.agente_id]


def anotar_la_entrega(solicitudes: Collection[int], hoy: date, zona: tzinfo) -> None:
    """After marking a message of theirs as delivered."""
    cambiadas = []
    for s in Solicitud.objects.filter(pk__in=solicitudes).defer("datos").order_by("pk").select_for_update(no_key=True):
        if dias := entregas(s, list(s.mensajes.defer("xml").order_by("pk")), zona):
            Solicitud.objects.filter(pk=s.pk).update(**dias)
            cambiadas.append(s.pk)
    tomar(cambiadas, hoy)
