"""Checks that several processes make, each under its own code."""

from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import Proceso, Tramite, comercializador_vigente


@regla("El comercializador está activo")
def emisor_activo(s: Proceso, t: Tramite) -> Veredicto:
    return s.comercializador.activo


@regla("El CUPS es de esta distribuidora")
def cups_conocido(s: Proceso, t: Tramite) -> Veredicto:
    return s.punto is not None if s.cups else None


@regla("El punto tiene un contrato en vigor")
def contrato_en_vigor(s: Proceso, t: Tramite) -> Veredicto:
    return s.suministro.contratado


@regla("Lo pide el comercializador del contrato")
def emisor_es_el_vigente(s: Proceso, t: Tramite) -> Veredicto:
    return comercializador_vigente(s, t) == s.agente


@regla("El punto no es ya del solicitante")
def emisor_no_es_el_vigente(s: Proceso, t: Tramite) -> Veredicto:
    contrato = s.suministro.contrato
    return not (s.suministro.contratado and contrato and contrato.comercializador_id == s.agente_id)
