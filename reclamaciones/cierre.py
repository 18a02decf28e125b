"""Which results a claim may be closed with now, and why not the others."""

from datetime import date
from typing import Protocol

from atr.nucleo.fechas import dia
from reclamaciones.models import Comunicacion
from reclamaciones.peticiones import INFORMACION_INCOHERENTE

PROCEDENTE, IMPROCEDENTE, NO_GESTIONABLE, DUPLICADA = "01", "02", "03", "05"


class Cerrable(Protocol):
    """What these rules ask of a claim."""

    @property
    def retipificada(self) -> bool: ...

    def ultima_peticion(self) -> Comunicacion | None: ...

    def faltan_para(self, subtipo: str) -> list[str]: ...

    def tiene_lo_pedido(self, peticion: Comunicacion) -> bool: ...

    def gemela(self) -> object: ...


def impedimentos(reclamacion: Cerrable, hoy: date) -> dict[str, str]:
    """For each result, the rule that bars it, or "" if it is allowed."""
    ultima = reclamacion.ultima_peticion()
    abierta = ultima if ultima and ultima.abierta else None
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
    if ultima.retirada_el:
        return "la última petición de información se retiró"
    if ultima.saldada_el:
        return "la última petición de información quedó saldada al retipificarla"
    if reclamacion.tiene_lo_pedido(ultima):
        return "el comercializador aportó lo que se le pidió"
    if ultima.respondida_el or ultima.agotada(hoy):
        return ""
    if ultima.enviada_el is None:
        return "la petición de información aún no ha salido al buzón, y su plazo cuenta desde ese día"
    return f"el comercializador puede responder hasta el {dia(ultima.limite)}"


def _duplicada(reclamacion: Cerrable) -> str:
    if not reclamacion.retipificada:
        return "solo cabe si una retipificación la hace igual a otra"
    return "" if reclamacion.gemela() else "tras retipificarla, no es igual a ninguna otra reclamación en curso"
