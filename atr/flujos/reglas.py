"""Checks that several processes make, each under its own code."""

from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import documento


@regla("La referencia no se había usado antes")
def referencia_nueva(s: Proceso, t: Tramite) -> Veredicto:
    return not s.repetida


@regla("El comercializador está activo")
def emisor_activo(s: Proceso, t: Tramite) -> Veredicto:
    return s.agente.activo


@regla("El CUPS es de esta distribuidora")
def cups_conocido(s: Proceso, t: Tramite) -> Veredicto:
    return s.punto is not None if s.cups else None


@regla("El punto tiene un contrato en vigor")
def contrato_en_vigor(s: Proceso, t: Tramite) -> Veredicto:
    return s.suministro.contratado


@regla("Lo pide el comercializador del contrato")
def emisor_es_el_vigente(s: Proceso, t: Tramite) -> Veredicto:
    return s.comercializador_vigente(t) == s.agente


@regla("El punto no es ya del solicitante")
def emisor_no_es_el_vigente(s: Proceso, t: Tramite) -> Veredicto:
    contrato = s.suministro.contrato
    return not (s.suministro.contratado and contrato and contrato.comercializador_id == s.agente_id)


@regla("El documento es el del titular")
def documento_del_titular(s: Proceso, t: Tramite) -> Veredicto:
    if not s.contrato.titular_documento:
        raise FaltaDato("No consta el documento del titular del punto (titular_documento).")
    # A DNI is often written without its leading zeros.
    return documento(s.datos["documentnum"]).lstrip("0") == documento(s.contrato.titular_documento).lstrip("0")


@regla("No hay otra igual en curso del mismo comercializador")
def sin_otra_propia(s: Proceso, t: Tramite) -> Veredicto:
    return not any(otra.agente_id == s.agente_id for otra in t.en_curso(s, s.familia))


@regla("No hay otra igual en curso de otro comercializador")
def sin_otra_ajena(s: Proceso, t: Tramite) -> Veredicto:
    return not any(otra.agente_id != s.agente_id for otra in t.en_curso(s, s.familia))


@regla("No hay otra igual en curso")
def sin_otra(s: Proceso, t: Tramite) -> Veredicto:
    return not t.en_curso(s, s.familia)
