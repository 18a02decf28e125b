"""The date that a retailer asks for, the checks on it, and the date that the distributor foresees."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto
from typing import TYPE_CHECKING

from atr.nucleo.comprobaciones import Fallo, Veredicto, regla

if TYPE_CHECKING:
    from atr.flujos.activacion import Activable
    from atr.nucleo.tramite import Tramite

MAXIMA_ANTELACION = timedelta(days=30)
# `newmodeffectdate` when no code names the cause.
OTRA_FECHA = "04"


class Modo(Enum):
    CUANTO_ANTES = auto()
    FECHA_FIJA = auto()
    DECENA = auto()
    CICLO_DE_LECTURA = auto()


MODOS_DE_GAS = {"05": Modo.CUANTO_ANTES, "04": Modo.FECHA_FIJA, "01": Modo.DECENA, "02": Modo.CICLO_DE_LECTURA}


@dataclass(frozen=True, slots=True)
class FechaPedida:
    modo: Modo
    fecha: date | None = None


@dataclass(frozen=True, slots=True)
class Prevision:
    fecha: date
    porque: str
    # Gas's `newmodeffectdate`, when the date is not the one asked for.
    motivo: str = ""
    cuanto_antes: bool = False
    adelantable: bool = False

    def mover(self, fecha: date, motivo: str, porque: str) -> "Prevision":
        return replace(self, fecha=fecha, motivo=motivo, porque=porque, adelantable=False)

    def no_antes_de(self, fecha: date, motivo: str, porque: str) -> "Prevision":
        return self.mover(fecha, motivo, porque) if self.fecha < fecha else self


def dia(fecha: date) -> str:
    return f"{fecha.day:02d}/{fecha.month:02d}/{fecha.year}"


def primera_decena_desde(fecha: date) -> date:
    """The first 1st, 11th or 21st on or after `fecha`."""
    while fecha.day not in (1, 11, 21):
        fecha += timedelta(days=1)
    return fecha


def segun_lo_pedido(pedida: FechaPedida, hoy: date, cuanto_antes: Prevision) -> Prevision:
    """The fixed date if there is one and it has not passed; otherwise, as soon as possible."""
    if pedida.modo is not Modo.FECHA_FIJA or pedida.fecha is None:
        return cuanto_antes
    if pedida.fecha >= hoy:
        return Prevision(pedida.fecha, "es la fecha fija solicitada")
    return replace(cuanto_antes, motivo=OTRA_FECHA, porque="la fecha solicitada ya había pasado, y pasa a cuanto antes")


def segun_la_lectura(lectura: date | None, hoy: date, cuanto_antes: Prevision) -> Prevision:
    """The point's next reading if it is known; otherwise, as soon as possible."""
    if lectura and lectura >= hoy:
        return Prevision(lectura, "es la próxima lectura del punto")
    return replace(cuanto_antes, motivo=OTRA_FECHA, porque="no consta la próxima lectura: cuanto antes")


def _fecha_fija(s: "Activable") -> date | None:
    pedida = s.fecha_pedida
    return pedida.fecha if pedida.modo is Modo.FECHA_FIJA else None


@regla("A fecha fija, la solicitud trae la fecha")
def trae_la_fecha(s: "Activable", t: "Tramite") -> Veredicto:
    if s.fecha_pedida.modo is not Modo.FECHA_FIJA:
        return None
    return _fecha_fija(s) is not None or Fallo(s.CAMPO_DE_FECHA)


@regla("La fecha solicitada no es anterior a la de la cabecera")
def no_es_retroactiva(s: "Activable", t: "Tramite") -> Veredicto:
    fecha = _fecha_fija(s)
    return None if fecha is None else fecha >= s.fecha_cabecera or Fallo(dia(fecha), dia(s.fecha_cabecera))


@regla("La fecha solicitada está a 30 días o menos de la recepción")
def no_es_lejana(s: "Activable", t: "Tramite") -> Veredicto:
    fecha = _fecha_fija(s)
    return None if fecha is None else fecha <= s.fecha_recepcion + MAXIMA_ANTELACION


COMPROBACIONES_DE_GAS = (("R07", trae_la_fecha), ("R08", no_es_retroactiva), ("R94", no_es_lejana))
COMPROBACIONES_DE_ELECTRICIDAD = (("85", trae_la_fecha), ("46", no_es_retroactiva), ("C5", no_es_lejana))
