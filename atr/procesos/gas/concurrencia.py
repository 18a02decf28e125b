"""Gas's side of section 4.2 of the A1_42 format: the checks by which one request in progress bars another.

What a switch does to the requests that give way to it is in `atr.flujos.prioridad`.
"""

from atr.flujos.cambio import Cambio
from atr.flujos.prioridad import concurrentes
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite

BAJA, ACTUACION = "A1_04", "A1_44"

# The incoming retailer may ask not to take a point that is suspended, or about to be, for non-payment.


def _hay_por_impago(t: Tramite, cambio: Proceso, proceso: str) -> bool:
    return any(otra.proceso == proceso and otra.es_por_impago for otra in concurrentes(t, cambio))


@regla("Si no acepta impagos: el punto no está suspendido")
def sin_suspension(s: Cambio, t: Tramite) -> Veredicto:
    return not s.suministro.suspendido if not s.acepta_impagos else None


@regla("Si no acepta impagos: no hay una baja por impago en curso")
def sin_baja_por_impago(s: Cambio, t: Tramite) -> Veredicto:
    return not _hay_por_impago(t, s, BAJA) if not s.acepta_impagos else None


@regla("Si no acepta impagos: no hay un corte en curso")
def sin_corte(s: Cambio, t: Tramite) -> Veredicto:
    return not _hay_por_impago(t, s, ACTUACION) if not s.acepta_impagos else None


# A modification gives way to whatever was asked before it that ends the contract.


@regla("No hay un cambio de comercializador anterior en curso")
def sin_cambio_en_curso(s: Proceso, t: Tramite) -> Veredicto:
    return not any(otra.pk < s.pk for otra in t.en_curso(s, Cambio.FAMILIA))


@regla("No hay una baja anterior en curso")
def sin_baja_en_curso(s: Proceso, t: Tramite) -> Veredicto:
    return not any(otra.pk < s.pk for otra in t.en_curso(s, BAJA))
