"""The parts of a gas point's past that bear on an estimate: a few of its readings, and its days without supply."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.db.models import F

from maestras.herramientas.en_bloque import entre
from maestras.herramientas.relacionadas import lote_de
from maestras.models import EstadoPunto, Lectura, Movimiento, PuntoSuministro
from maestras.models.puntos import CambioDeEstado
from maestras.registro import vecinas
from maestras.registro.estimacion import Marca, Tramo, un_ano_antes
from maestras.registro.vecinas import Pregunta


class Antecedentes(NamedTuple):
    reales: list[Marca]
    enviadas: list[Marca]
    cortes: list[Tramo]
    del_cliente: list[Marca]


def antecedentes(punto: PuntoSuministro, fecha: date) -> Antecedentes:
    """Of that day's main meter. A reading that was corrected counts with its new value."""
    vecinas.en_torno(punto, punto.contador_del(fecha), fecha)
    vecinas.leer_con_su_lote(punto, _hace_un_ano(punto, fecha), lambda otro: _hace_un_ano(otro, fecha))
    lecturas = _leidas(punto, fecha)
    if len(lecturas) > 1 and (sin_huecos := _sin_huecos(punto, fecha)):
        vecinas.leer_con_su_lote(punto, sin_huecos, lambda otro: _sin_huecos(otro, fecha))
        lecturas = _leidas(punto, fecha)
    enviadas = {(una.fecha, una.tipo) for una in lecturas if una.solicitud}
    reales = marcas_reales(lecturas)
    # A year's first day, so that a batch asks the same.
    desde = date(min(fecha.year - 3, reales[0].fecha.year if reales else fecha.year), 1, 1)
    sustitutas = (una for una in _vigentes(lecturas) if (una.fecha, una.tipo) in enviadas)
    del_cliente = (una for una in _vigentes(lecturas) if una.tipo == Lectura.Tipo.CLIENTE)
    return Antecedentes(reales, _marcas(sustitutas), sin_suministro(punto, desde), _marcas(del_cliente))


def _leidas(punto: PuntoSuministro, fecha: date) -> list[Lectura]:
    return vecinas.leidas_de(punto, punto.contador_del(fecha))


def marcas_reales(lecturas: Iterable[Lectura]) -> list[Marca]:
    return _marcas(una for una in _vigentes(lecturas) if una.tipo == Lectura.Tipo.REAL)


def _vigentes(lecturas: Iterable[Lectura]) -> Iterable[Lectura]:
    return {(una.fecha, una.tipo): una for una in lecturas}.values()


def _marcas(lecturas: Iterable[Lectura]) -> list[Marca]:
    return [Marca(una.fecha, una.valor) for una in lecturas if una.valor is not None]


def _base(punto: PuntoSuministro, fecha: date) -> Marca | None:
    """The real reading that its estimate starts from, if it needs one. With none, a zero on the eve stands in."""
    if punto.telemedida:
        return None
    previas = (marca for marca in reversed(marcas_reales(_leidas(punto, fecha))) if marca.fecha <= fecha)
    base = next(previas, None) or Marca(fecha - timedelta(days=1), Decimal(0))
    return base if base.fecha < fecha else None


def _hace_un_ano(punto: PuntoSuministro, fecha: date) -> Pregunta | None:
    if not (base := _base(punto, fecha)):
        return None
    desde, hasta = un_ano_antes(base.fecha), un_ano_antes(fecha)
    return vecinas.pregunta(punto.contador_del(fecha), desde, hasta, tope=int(base.valor))


def _sin_huecos(punto: PuntoSuministro, fecha: date) -> Pregunta | None:
    """If the meter may have gone back or passed zero, only every reading since then tells where."""
    if not (base := _base(punto, fecha)):
        return None
    desde, lecturas = un_ano_antes(base.fecha), _leidas(punto, fecha)
    antiguas = [
        m.fecha for m in _marcas(u for u in lecturas if u.solicitud and u.fecha < desde) if m.valor > base.valor
    ]
    baja = any(una.valor > otra.valor for una, otra in pairwise(marcas_reales(lecturas)))
    if antiguas or baja or any(una.confirmada for una in lecturas):
        return vecinas.pregunta(punto.contador_del(fecha), min(antiguas, default=desde), fecha)
    return None


def cambios_de_estado(punto: PuntoSuministro, desde: date) -> Sequence[CambioDeEstado]:
    """Those that took effect on that day or later, oldest first."""
    if desde not in punto.cambios_de_estado_desde:
        faltan = [uno for uno in lote_de(punto) if desde not in uno.cambios_de_estado_desde]
        movimientos = Movimiento.objects.filter(punto__in=entre([uno.pk for uno in faltan]), fecha__gte=desde)
        filas = movimientos.exclude(estado=F("estado_anterior")).order_by("fecha", "pk")
        por_punto = defaultdict(list)
        for suyo, *cambio in filas.values_list("punto", *CambioDeEstado._fields):
            por_punto[suyo].append(CambioDeEstado._make(cambio))
        for uno in faltan:
            uno.cambios_de_estado_desde[desde] = por_punto[uno.pk]
    return punto.cambios_de_estado_desde[desde]


def sin_suministro(punto: PuntoSuministro, desde: date) -> list[Tramo]:
    """Each stretch was as the next change found it, or as the point is now: a point may be loaded already cut."""
    tramos: list[Tramo] = []
    inicio, dejado = date.min, EstadoPunto.EN_SERVICIO.value
    for cambio in cambios_de_estado(punto, desde):
        if (cambio.estado_anterior or dejado) != EstadoPunto.EN_SERVICIO:
            tramos.append((inicio, cambio.fecha))
        inicio, dejado = cambio.fecha, cambio.estado
    return tramos if punto.con_suministro else [*tramos, (inicio, date.max)]
