"""For `SIGUE_VALIENDO`: what must still hold of a supply point for a request to be carried out on it."""

from datetime import date

from atr.nucleo.proceso import Proceso, Tramite, comercializador_vigente
from maestras.models import PuntoSuministro


def falta_el_contrato(punto: PuntoSuministro) -> str | None:
    if punto.contratado:
        return None
    return f"El punto ya no tiene un contrato en vigor: está «{punto.get_estado_display()}»."


def con_contrato(s: Proceso, t: Tramite, fecha: date) -> str | None:
    return falta_el_contrato(s.suministro)


def sigue_siendo_suyo(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if comercializador_vigente(s, t) != s.agente:
        return "El punto ya no es del comercializador que lo pidió: rechace la solicitud en campo."
    return None


def mismo_titular(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """What was accepted for one holder is not carried out on another."""
    if s.titular_documento and s.contrato.titular_documento != s.titular_documento:
        return "El titular del punto ha cambiado desde la aceptación: rechace la solicitud en campo."
    return None
