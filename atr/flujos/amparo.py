"""Entries for the tables of a baja or a cut: what keeps a household from losing its supply."""

from datetime import date

from atr.flujos import retencion
from atr.flujos.activacion import Activable
from atr.flujos.cese import Cese
from atr.models import Estado
from atr.nucleo import silencio
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.errores import FaltaDato


def por_impago(s: Cese) -> bool:
    return s.es_por_impago


def es_esencial(s: Proceso, t: Tramite) -> bool:
    """It is from the moment that a request to make it so is accepted. A blank is not a no: it could be a hospital."""
    suyas = (otra for otra in t.en_curso(s) if otra.agente_id == s.agente_id and otra.fecha_aceptacion)
    if any(map(retencion.declara_esencial, suyas)):
        return True
    if not s.contrato.esencial:
        raise FaltaDato("No consta si el suministro es esencial (esencial).", campo="esencial")
    return s.contrato.es_esencial


@regla("Si es por impago, el suministro no es esencial")
def no_es_esencial(s: Cese, t: Tramite) -> Veredicto:
    return not es_esencial(s, t) if s.es_por_impago else None


# What must still hold


def sin_traspaso_en_curso(s: Cese, t: Tramite, fecha: date) -> str | None:
    return "El punto tiene un traspaso en curso, y el suministro debe seguir." if s.espera_a_id else None


def instalacion_reanudada(s: Cese, t: Tramite, fecha: date) -> str | None:
    if s.cede_al_cambio and silencio.retiene(t.tabla(silencio.vigente), s):
        return (
            "La instalación está en silencio, y puede faltarle la anulación o el pago: "
            "quien administra Relevo debe reanudarla antes (orden «reanudar»)."
        )
    return None


def sin_pagar(s: Cese, t: Tramite, fecha: date) -> str | None:
    if s.pagada:
        return "La deuda se ha pagado, y este suministro ya no se puede cortar por ella: rechace la solicitud."
    for otra in t.en_curso(s) if s.es_por_impago else ():
        if isinstance(otra, Cese) and otra.acredita_el_pago and otra.pk > s.pk:
            return f"La deuda se ha pagado, según {otra}: resuelva antes esa solicitud."
    return None


def sigue_sin_ser_esencial(s: Cese, t: Tramite, fecha: date) -> str | None:
    if es_esencial(s, t):
        return f"El suministro es esencial, y no se puede cortar por impago: rechácela con {s.POR_ESENCIAL}."
    return None


def deja_sin_un_suministro_esencial(s: Cese, t: Tramite, fecha: date) -> str | None:
    """The holder may ask for it, or safety need it, so it only warns. It is read on the crew's sheet."""
    contrato = s.punto.contrato if s.punto and s.desconecta and not s.es_por_impago else None
    if contrato and contrato.es_esencial:
        return "El suministro es esencial: antes de desconectarlo, compruebe que nadie depende ya de él."
    return None


def sin_dudas(s: Activable, t: Tramite, fecha: date) -> str | None:
    """What would hold a cut refuses the step that ends a contract for debt, which never waits."""
    for _, causa in (*retencion.declarado_protegido(s, t), *retencion.facturacion_reclamada(s, t)):
        return f"No se puede dar de baja por la deuda: {causa}"
    return None


def sin_reconexion_pendiente(s: Cese, t: Tramite, fecha: date) -> str | None:
    for otra in t.en_curso(s):
        if otra.estado == Estado.POR_RECONECTAR:
            return f"El punto tiene pendiente la reconexión de {otra}: anótela antes."
    return None


def llegado_su_dia(s: Cese, t: Tramite, fecha: date) -> str | None:
    """Work that has begun can be neither annulled nor overtaken by a switch."""
    if s.cede_al_cambio and s.fecha_prevista and fecha < s.fecha_prevista:
        return f"No se puede empezar antes de su fecha prevista, el {dia(s.fecha_prevista)}."
    return None


def dia_permitido(s: Cese, t: Tramite, fecha: date) -> str | None:
    return s.dia_vedado(t, fecha)


def dia_permitido_o_ya_hecho(s: Cese, t: Tramite, fecha: date) -> str | None:
    """The day for which it was on the crews' list may have been barred only since."""
    return None if fecha == s.en_partes_desde else s.dia_vedado(t, fecha)


def anterior_al_cambio(s: Cese, t: Tramite, fecha: date) -> str | None:
    if s.retenida_por_id and fecha > (llegada := t.solicitud(s.retenida_por_id).fecha_recepcion):
        return (
            f"Está paralizada por un cambio de comercializador: solo se puede anotar un corte "
            f"hecho antes de que llegara, el {dia(llegada)} (fecha). "
            "Si se cortó después, use «Anotar un corte indebido»."
        )
    return None
