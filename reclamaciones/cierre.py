"""Which results a claim may be closed with now, and why not the others."""

from datetime import date
from typing import Protocol

from atr.nucleo.fechas import dia
from reclamaciones.models import Comunicacion

PROCEDENTE, IMPROCEDENTE, NO_GESTIONABLE, DUPLICADA = "01", "02", "03", "05"
INFORMACION_INCOHERENTE = "06"


class Cerrable(Protocol):
    """What these rules ask of a claim."""

    @property
    def retipificada(self) -> bool: ...

    def ultima_peticion(self) -> Comunicacion | None: ...

    def faltan_para(self, subtipo: str) -> list[str]: ...

    def gemela(self) -> object: ...


def impedimentos(reclamacion: Cerrable, hoy: date) -> dict[str, str]:
    """For each result, the rule that bars it, or "" if it is allowed."""
    ultima = reclamacion.ultima_peticion()
    abierta = ultima if ultima and ultima.respondida_el is None else None
    return {
        PROCEDENTE: _procedente(abierta),
        IMPROCEDENTE: "hay una petición de información sin responder" if abierta else "",
        NO_GESTIONABLE: _no_gestionable(reclamacion, ultima, hoy),
        DUPLICADA: _duplicada(reclamacion),
    }


def _procedente(abierta: Comunicacion | None) -> str:
    if abierta and abierta.tipo_informacion == INFORMACION_INCOHERENTE:
        return "la información mínima es incoherente, y la petición para aclararla sigue sin responder"
    return ""


def _no_gestionable(reclamacion: Cerrable, ultima: Comunicacion | None, hoy: date) -> str:
    if ultima is None or ultima.limite is None:
        return "no se ha pedido ninguna información al comercializador"
    if ultima.respondida_el is None:
        return "" if ultima.agotada(hoy) else f"el comercializador puede responder hasta el {dia(ultima.limite)}"
    # For any other request, whether the answer holds what was needed is for staff to judge.
    if ultima.subtipo and not reclamacion.faltan_para(ultima.subtipo):
        return "el comercializador aportó todo lo necesario para retipificarla"
    return ""


def _duplicada(reclamacion: Cerrable) -> str:
    if not reclamacion.retipificada:
        return "solo cabe si una retipificación la hace igual a otra"
    return "" if reclamacion.gemela() else "tras retipificarla, no es igual a ninguna otra reclamación en curso"
