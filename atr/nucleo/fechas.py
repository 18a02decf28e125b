"""The date that a retailer asks for, and the date that the distributor foresees."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto


class Modo(Enum):
    CUANTO_ANTES = auto()
    FECHA_FIJA = auto()
    DECENA = auto()
    CICLO_DE_LECTURA = auto()


@dataclass(frozen=True, slots=True)
class FechaPedida:
    modo: Modo
    fecha: date | None = None


@dataclass(frozen=True, slots=True)
class Prevision:
    fecha: date
    porque: str
    # The sector's code for why the date is not the one asked for.
    motivo: str = ""
    cuanto_antes: bool = False
    adelantable: bool = False
    # It is not the one asked for, whether or not a code says why.
    movida: bool = False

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
    return replace(cuanto_antes, movida=True, porque="la fecha solicitada ya había pasado, y pasa a cuanto antes")


def segun_la_lectura(lectura: date | None, hoy: date, cuanto_antes: Prevision) -> Prevision:
    """The point's next reading if it is known; otherwise, as soon as possible."""
    if lectura and lectura >= hoy:
        return Prevision(lectura, "es la próxima lectura del punto")
    return replace(cuanto_antes, movida=True, porque="no consta la próxima lectura: cuanto antes")


def segun_el_modo(pedida: FechaPedida, hoy: date, lectura: date | None, cuanto_antes: Prevision) -> Prevision:
    """For a request that may ask for any of the modes. `lectura` is the point's next reading."""
    if pedida.modo is Modo.DECENA:
        return Prevision(primera_decena_desde(hoy + timedelta(days=1)), "es el próximo día 1, 11 o 21")
    if pedida.modo is Modo.CICLO_DE_LECTURA:
        return segun_la_lectura(lectura, hoy, cuanto_antes)
    return segun_lo_pedido(pedida, hoy, cuanto_antes)
