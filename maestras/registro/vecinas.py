"""A point's readings around a date. Its past is never loaded whole, and one query answers for all of its batch."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from django.db.models.expressions import RawSQL

from maestras.herramientas.relacionadas import lote_de
from maestras.models import Contador, Lectura, PuntoSuministro
from maestras.models.medida import PRINCIPAL

CONSUMO = Lectura.Magnitud.CONSUMO.value
# In place of a meter's id. Readings stored with no meter belong to the first one recorded.
_SIN_CONTADOR, _CUALQUIERA = 0, -1
# SQLite takes 32,766 parameters.
_POR_CONSULTA = 2000

# The ORM cannot join a list that gives each point dates of its own.
_DE_LA_SERIE = """l.punto_id = p.punto AND l.magnitud = p.magnitud
    AND (p.contador < 0 OR COALESCE(l.contador_id, 0) IN (p.contador, p.heredado))"""
_RESPUESTAS = f"""
SELECT l.id FROM p CROSS JOIN maestras_lectura l WHERE l.punto_id = p.punto AND l.fecha BETWEEN p.desde AND p.hasta
UNION ALL SELECT (
    SELECT id FROM maestras_lectura l WHERE {_DE_LA_SERIE} AND l.tipo = 'real' AND l.fecha < p.desde
    ORDER BY l.fecha DESC, l.id DESC LIMIT 1
) FROM p
UNION ALL SELECT (
    SELECT id FROM maestras_lectura l WHERE {_DE_LA_SERIE} AND l.tipo = 'real' AND l.fecha > p.hasta
    ORDER BY l.fecha, l.id DESC LIMIT 1
) FROM p
UNION ALL SELECT del_dia.id FROM p CROSS JOIN maestras_lectura l CROSS JOIN maestras_lectura del_dia
WHERE p.tope >= 0 AND {_DE_LA_SERIE} AND (NOT (l.solicitud = '') OR l.confirmada)
    AND (l.fecha >= p.desde OR (l.solicitud <> '' AND l.valor > p.tope))
    AND del_dia.punto_id = l.punto_id AND del_dia.fecha = l.fecha
UNION ALL SELECT l.id FROM p CROSS JOIN maestras_lectura l
WHERE p.tope >= 0 AND {_DE_LA_SERIE} AND l.tipo = 'cliente' AND l.fecha > p.hasta
"""


class Pregunta(NamedTuple):
    """Every reading from one day to another, and the nearest real one of a meter's series on either side."""

    contador: int
    heredado: int
    magnitud: str
    desde: date
    hasta: date
    # Unless negative, it adds the days of those confirmed or sent from `desde` on, and of any sent above this value,
    # and the customer's later readings.
    tope: int = -1


def pregunta(contador: Contador | None, desde: date, hasta: date, magnitud: str = CONSUMO, tope: int = -1) -> Pregunta:
    propio = (contador and contador.pk) or _SIN_CONTADOR
    return Pregunta(propio, _SIN_CONTADOR if _es_el_primero(contador) else propio, magnitud, desde, hasta, tope)


def leer(preguntas: Iterable[tuple[PuntoSuministro, Pregunta]]) -> None:
    """Add the answers to what each point holds in memory."""
    faltan = [(punto, una) for punto, una in dict.fromkeys(preguntas) if una not in punto.preguntas_hechas]
    puntos = {punto.pk: punto for punto, _ in faltan}
    for inicio in range(0, len(faltan), _POR_CONSULTA):
        for lectura in _respuestas(faltan[inicio : inicio + _POR_CONSULTA]):
            puntos[lectura.punto_id].lecturas_leidas.setdefault(lectura.pk, lectura)
    for punto, una in faltan:
        punto.preguntas_hechas.add(una)


def _respuestas(preguntas: Sequence[tuple[PuntoSuministro, Pregunta]]) -> Iterable[Lectura]:
    filas = ", ".join([f"(%s{', %s' * len(Pregunta._fields)})"] * len(preguntas))
    sql = f"WITH p (punto, {', '.join(Pregunta._fields)}) AS (VALUES {filas}) {_RESPUESTAS}"
    parametros = [valor for punto, una in preguntas for valor in (punto.pk, *una)]
    return Lectura.objects.filter(pk__in=RawSQL(sql, parametros))


def leer_con_su_lote(
    punto: PuntoSuministro, suya: Pregunta | None, de_otro: Callable[[PuntoSuministro], Pregunta | None]
) -> None:
    """`de_otro` gives what another point of its batch is likely to ask, if anything."""
    if suya and suya not in punto.preguntas_hechas:
        otros = (otro for otro in lote_de(punto) if otro is not punto and otro.sector == punto.sector)
        leer([(punto, suya), *((otro, una) for otro in otros if (una := de_otro(otro)))])


def leidas(punto: PuntoSuministro) -> list[Lectura]:
    """Those asked for so far, and those not yet saved. Oldest first, and within a day in the order of recording."""
    guardadas = punto.lecturas_leidas
    nuevas = [una for una in punto.lecturas_nuevas if una.pk not in guardadas]
    return sorted([*map(guardadas.__getitem__, sorted(guardadas)), *nuevas], key=attrgetter("fecha"))


def leidas_de(punto: PuntoSuministro, contador: Contador | None, magnitud: str = CONSUMO) -> list[Lectura]:
    return [una for una in leidas(punto) if una.magnitud == magnitud and _es_de(una, contador)]


def en_torno(punto: PuntoSuministro, contador: Contador | None, fecha: date, magnitud: str = CONSUMO) -> list[Lectura]:
    """A meter's readings of that day, and its nearest real one on either side. There may be others, with gaps."""
    posicion = contador.posicion if contador else PRINCIPAL
    leer_con_su_lote(
        punto,
        pregunta(contador, fecha, fecha, magnitud),
        lambda otro: pregunta(otro.contador_del(fecha, posicion), fecha, fecha, magnitud),
    )
    return leidas_de(punto, contador, magnitud)


def del_dia(punto: PuntoSuministro, contador: Contador | None, fecha: date) -> list[Lectura]:
    """Of every magnitude, in the order of recording."""
    return [una for una in _del_punto(punto, fecha) if una.fecha == fecha and _es_de(una, contador)]


def ultima_real(punto: PuntoSuministro) -> Lectura | None:
    """Of the main meter's consumption."""
    lecturas = en_torno(punto, punto.contador, date.max)
    return next((una for una in reversed(lecturas) if una.tipo == Lectura.Tipo.REAL), None)


def ultima(punto: PuntoSuministro) -> Lectura | None:
    """The same, of any type."""
    real = ultima_real(punto)
    leer([(punto, pregunta(punto.contador, real.fecha if real else date.min, date.max))])
    return next(reversed(leidas_de(punto, punto.contador)), None)


def dia_de_la_ultima_real(punto: PuntoSuministro, hasta: date) -> date | None:
    """Of any of its meters' consumption."""
    reales = (una for una in _del_punto(punto, hasta) if una.tipo == Lectura.Tipo.REAL and una.magnitud == CONSUMO)
    return max((una.fecha for una in reales if una.fecha <= hasta), default=None)


def _del_punto(punto: PuntoSuministro, fecha: date) -> list[Lectura]:
    comun = Pregunta(_CUALQUIERA, _CUALQUIERA, CONSUMO, fecha, fecha)
    leer_con_su_lote(punto, comun, lambda otro: comun)
    return leidas(punto)


def _es_el_primero(contador: Contador | None) -> bool:
    return contador is None or (contador.posicion == PRINCIPAL and contador.desde is None)


def _es_de(lectura: Lectura, contador: Contador | None) -> bool:
    if (asignado := lectura._state.fields_cache.get("contador")) is not None:
        return asignado is contador or (asignado.pk is not None and asignado == contador)
    if lectura.contador_id is not None:
        return contador is not None and lectura.contador_id == contador.pk
    return _es_el_primero(contador)
