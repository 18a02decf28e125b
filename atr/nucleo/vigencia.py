"""`SIGUE_VALIENDO`: what must still hold for a request to be carried out, and what becomes of one that fails it.

The table runs before each step (`exigir`), and whenever the request's point, its retailer or another request on that
point changes (`cerrar_si_no_vale`, `revisar`). The kind of an entry says what failing means. Its `si` says of which
requests it is asked, if not of all. A guard's name is the code of its refusal and of its flag, which is stored.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from enum import Flag, auto
from typing import Any, NamedTuple

from atr.models import Estado
from atr.nucleo import avisos
from atr.nucleo.avisos import Unidad
from atr.nucleo.comprobaciones import Examen, Motivo
from atr.nucleo.tablas import Aviso
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato


class Antes(Flag):
    """The steps before which the table runs."""

    # A crew is sent: it is listed, its work starts, or an incidence is opened.
    DE_SALIR = auto()
    # Besides that, when a crew first goes: its work starts, or an incidence is opened.
    DE_ACUDIR = auto()
    # And only when its work starts.
    DE_EMPEZAR = auto()
    DE_ACTIVAR = auto()
    # Its transfer to the retailer of last resort is activated, or offered again.
    DE_TRASPASAR = auto()
    # A cut of two months ends its contract.
    DE_DAR_DE_BAJA = auto()


DE_EJECUTAR = Antes.DE_SALIR | Antes.DE_ACTIVAR | Antes.DE_DAR_DE_BAJA
DE_TODO = DE_EJECUTAR | Antes.DE_TRASPASAR

# (s, t, the day of the step, or else the foreseen one): what no longer holds, as a sentence for staff.
Guarda = Callable[[Any, Any, date], str | None]
# For each time that it applies: what it is about, and what staff are told.
Causa = Callable[[Any, Any], Iterator[tuple[str, str]]]
DeCuales = Callable[[Any], bool] | None


class Exige(NamedTuple):
    """The step is refused, and that is all: it is about the step's own day, or is normal until then."""

    antes: Antes
    guarda: Guarda
    si: DeCuales = None


class Impide(NamedTuple):
    """The request is flagged from its acceptance, for as long as this fails, and its steps are refused."""

    guarda: Guarda
    si: DeCuales = None
    antes: Antes = DE_EJECUTAR


class Avisa(NamedTuple):
    """It is flagged, accepted or not, and so nothing happens to it by itself. Staff may go ahead."""

    guarda: Guarda
    si: DeCuales = None


class Retiene(NamedTuple):
    """It is held until the cause goes or a supervisor allows it: see `atr.flujos.retencion`."""

    causa: Causa
    si: DeCuales = None


class Cierra(NamedTuple):
    """It ends by itself, with this rejection code. Until it can, it is flagged and its steps are refused."""

    guarda: Guarda
    codigo: str
    si: DeCuales = None
    # The code to give instead when the cause is another request's activation.
    por_otra: str = ""
    antes: Antes = DE_TODO


Tabla = Sequence[Exige | Impide | Avisa | Retiene | Cierra]


def exigir(s: Any, t: Unidad, antes: Antes, fecha: date) -> None:
    for una in s.SIGUE_VALIENDO:
        if not isinstance(una, (Avisa, Retiene)) and antes in una.antes and (causa := _falla(una, s, t, fecha)):
            raise ErrorDeNegocio(causa, codigo=una.guarda.__name__)


def revisar(s: Any, t: Unidad) -> None:
    """Raise or drop the table's flags."""
    # Before its acceptance the checks speak, and nothing stands in the way of a reconnection.
    por_hacer = s.fecha_aceptacion is not None and s.estado != Estado.POR_RECONECTAR
    fecha, vigiladas = _su_dia(s, t), [una for una in s.SIGUE_VALIENDO if not isinstance(una, (Exige, Retiene))]
    fallos: dict[str, str] = {}
    for una in vigiladas:
        try:
            if (por_hacer or isinstance(una, Avisa)) and (causa := _falla(una, s, t, fecha)):
                fallos[una.guarda.__name__] = causa
        except FaltaDato as falta:
            # A missing fact is likely to follow from an earlier failure.
            if por_hacer and not fallos:
                fallos[una.guarda.__name__] = str(falta)
    if s.codigos_de_aviso:
        avisos.retirar(s, *{una.guarda.__name__ for una in vigiladas} - fallos.keys())
    for codigo, causa in fallos.items():
        avisos.poner(s, t, Aviso(codigo, causa))


def cerrar_si_no_vale(s: Any, t: Unidad, activada: Any) -> None:
    """`activada` is the request that has just changed its point, if it was one."""
    # A table may be wrong, and no closure can be taken back: what gives the supply back is left to staff.
    if s.reconecta and activada is None:
        return
    for una in s.SIGUE_VALIENDO:
        # Nothing ends on a doubt, and a message that cannot be written stops no other step: its flag tells staff.
        with suppress(ErrorDeNegocio):
            if isinstance(una, Cierra) and (causa := _falla(una, s, t, _su_dia(s, t))):
                motivo = Motivo((activada and una.por_otra) or una.codigo)
                with t.intento(s):
                    if s.estado == Estado.RECIBIDA:
                        s.rechazar_por_contenido(t, Examen(motivos=[motivo]))
                    else:
                        s.cerrar_sin_contrato(t, motivo, f"Se ha activado {activada}." if activada else causa)
                return


def causas_de_retencion(s: Any, t: Unidad) -> dict[str, str]:
    """By their keys: the cause's name and what it is about, such as `sin_locales:2027:28079`."""
    causas = [una.causa for una in s.SIGUE_VALIENDO if isinstance(una, Retiene) and (una.si is None or una.si(s))]
    return {f"{causa.__name__}:{sobre}": texto for causa in causas for sobre, texto in causa(s, t)}


def _falla(una: Exige | Impide | Avisa | Cierra, s: Any, t: Unidad, fecha: date) -> str | None:
    return una.guarda(s, t, fecha) if una.si is None or una.si(s) else None


def _su_dia(s: Any, t: Unidad) -> date:
    return max(s.fecha_prevista or t.hoy, t.hoy)


# The one entry that every process has, as `Avisa` or `Impide`.


def comercializador_activo(s: Any, t: Unidad, fecha: date) -> str | None:
    return None if s.agente.activo else f"Su comercializador, {s.agente}, ya no está activo."
