"""The checks on the date that a retailer asks for."""

from datetime import date, timedelta

from atr.flujos.activacion import Activable
from atr.nucleo.comprobaciones import Fallo, Veredicto, regla
from atr.nucleo.fechas import Modo, dia
from atr.nucleo.tramite import Tramite

MAXIMA_ANTELACION = timedelta(days=30)


def _fecha_fija(s: Activable) -> date | None:
    pedida = s.pedido.fecha
    return pedida.fecha if pedida.modo is Modo.FECHA_FIJA else None


@regla("A fecha fija, la solicitud trae la fecha")
def trae_la_fecha(s: Activable, t: Tramite) -> Veredicto:
    if s.pedido.fecha.modo is not Modo.FECHA_FIJA:
        return None
    return _fecha_fija(s) is not None or Fallo(s.pedido.CAMPO_DE_FECHA)


@regla("La fecha solicitada no es anterior a la de la cabecera")
def no_es_retroactiva(s: Activable, t: Tramite) -> Veredicto:
    fecha = _fecha_fija(s)
    return None if fecha is None else fecha >= s.fecha_cabecera or Fallo(dia(fecha), dia(s.fecha_cabecera))


@regla("La fecha solicitada está a 30 días o menos de la recepción")
def no_es_lejana(s: Activable, t: Tramite) -> Veredicto:
    fecha = _fecha_fija(s)
    return None if fecha is None else fecha <= s.fecha_recepcion + MAXIMA_ANTELACION
