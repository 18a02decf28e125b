"""Entries for the tables of an alta, in either sector."""

from collections.abc import Callable
from datetime import date, timedelta

from atr.flujos.campo import ConCampo
from atr.nucleo import fechas
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import Tramite
from atr.nucleo.tablas import Limite
from maestras.models import EstadoPunto, PuntoSuministro


def tras_el_trabajo_de_campo(ordinario: Limite) -> Callable[[ConCampo, Tramite], Prevision]:
    """The date asked for or else the field lead time, which is never past `ordinario`, the limit of such an alta."""

    def prever(s: ConCampo, t: Tramite) -> Prevision:
        aceptacion = s.fecha_aceptacion or t.hoy
        trabajos = t.calendario.sumar_habiles(aceptacion, t.distribuidora.dias_de_campo)
        porque = "cuanto antes, contando con el trabajo de campo"
        cuanto_antes = Prevision(min(trabajos, ordinario(s, t)), porque, cuanto_antes=True, adelantable=True)
        if s.pedido.fecha.modo is Modo.CICLO_DE_LECTURA:
            return cuanto_antes
        return fechas.segun_el_modo(s.pedido.fecha, aceptacion, None, cuanto_antes)

    return prever


def prometer_solo_la_pedida(s: ConCampo) -> None:
    """Only the date that the retailer asked for extends the limit: one that staff set does not."""
    s.fecha_comprometida = s.pedido.fecha.fecha
    if s.pedido.fecha.modo is Modo.DECENA and s.fecha_aceptacion:
        s.fecha_comprometida = fechas.primera_decena_desde(s.fecha_aceptacion + timedelta(days=1))


def o_la_prometida_si_es_posterior(ordinario: Limite) -> Limite:
    return lambda s, t: max(ordinario(s, t), s.fecha_comprometida or date.min)


def esta_libre(punto: PuntoSuministro) -> bool:
    return punto.estado in (EstadoPunto.CONTRATABLE, EstadoPunto.BAJA)


def sin_contrato(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if s.suministro.contratado:
        return "El punto ya tiene un contrato en vigor: el alta debe rechazarse en campo."
    return None


def contratable(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if not (esta_libre(s.suministro) or s.suministro.contratado):
        return f"El punto ya no se puede contratar: está «{s.suministro.get_estado_display()}»."
    return None


def obras_retrasadas(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    """The round runs it too, since only time has to pass."""
    fin = s.punto.fecha_fin_infraestructura if s.punto and s.punto.en_obras else None
    if fin is None or fin >= t.hoy:
        return None
    return (
        f"Las obras del punto debían terminar el {fechas.dia(fin)}, y sigue en obras. Antes de enviar a la cuadrilla, "
        "anote en el punto que ya es contratable, o su nueva fecha de fin."
    )
