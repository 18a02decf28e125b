"""The limits that every request has: to be answered, and to have its annulment answered. `s` is a `Proceso`."""

from datetime import date
from typing import Any

from atr.models import Estado, Plazo
from atr.nucleo.avisos import Unidad


def calcular(s: Any, t: Any) -> None:
    """Store the earliest that is open, of these and of its flowchart's own."""
    if s.REACCIONES.al_guardar:
        s.REACCIONES.al_guardar(s, t)
    abiertos = s.plazos_abiertos(t)
    s.plazo = min(abiertos, key=abiertos.__getitem__).value if abiertos else ""
    s.vence = min(abiertos.values(), default=None)


def de_responder(s: Any, t: Unidad) -> dict[Plazo, date]:
    plazos = {Plazo.ANULACION: para_responder(t.solicitud(s.anulacion_id), t)} if s.anulacion_id else {}
    if s.PLAZOS.responder and (s.estado == Estado.RECIBIDA or s.limite_respuesta is None):
        s.limite_respuesta = limite = para_responder(s, t)
        if s.estado == Estado.RECIBIDA:
            plazos[Plazo.RESPUESTA] = limite
    return plazos


def para_responder(s: Any, t: Unidad) -> date:
    ordinario: date = s.PLAZOS.responder(s, t)
    antes: date | None = s.PLAZOS.responder_antes and s.PLAZOS.responder_antes(s, t)
    return min(ordinario, antes or ordinario)
