"""For `SIGUE_VALIENDO`: what must still hold of a supply point for a request to be carried out on it."""

from datetime import date
from typing import Any

from django.db.models import F

from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite, comercializador_vigente
from maestras.models import EstadoPunto, Movimiento, PuntoSuministro
from maestras.registro.posteriores import posteriores


def falta_el_contrato(punto: PuntoSuministro) -> str | None:
    if punto.contratado:
        return None
    return f"El punto ya no tiene un contrato en vigor: está «{punto.get_estado_display()}»."


def con_contrato(s: Proceso, t: Tramite, fecha: date) -> str | None:
    return falta_el_contrato(s.suministro)


def sigue_siendo_suyo(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if comercializador_vigente(s, t) != s.agente:
        return "El punto ya no es del comercializador que lo pidió."
    return None


def mismo_titular(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """What was accepted for one holder is not carried out on another."""
    if s.titular_documento and s.contrato.titular_documento != s.titular_documento:
        return "El titular del punto ha cambiado desde la aceptación: rechace la solicitud en campo."
    return None


def seguir_al_titular(s: Any, t: Tramite, activada: Proceso | None) -> None:
    """The same person under a corrected document is the same holder."""
    contrato = s.punto.contrato if s.titular_documento and s.punto else None
    if contrato is None or contrato.titular_documento == s.titular_documento:
        return
    if activada:
        es_el_mismo = activada.titular_documento == s.titular_documento and not activada.pedido.cambia_de_titular
    else:
        # A table does not say why it changes a document, and no supply is taken away on a guess.
        es_el_mismo = not s.quita_el_suministro and _solo_cambio_el_documento(s)
    if es_el_mismo:
        s.titular_documento, s.titular_tipo_documento = contrato.titular_documento, contrato.titular_tipo_documento


def _solo_cambio_el_documento(s: Proceso) -> bool:
    cambios = Movimiento.objects.filter(punto=s.suministro).exclude(titular_documento=F("titular_anterior"))
    ultimo = cambios.order_by("pk").last()
    if ultimo is None or ultimo.de_solicitud_id or ultimo.titular_anterior != s.titular_documento:
        return False
    return ultimo.cambios.keys().isdisjoint(("titular_nombre", "titular_apellido1", "titular_apellido2"))


# The day of a step that is typed late


def sin_cambios_posteriores(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For a step that starts or ends a contract."""
    cambios = posteriores(s.suministro, fecha) if fecha < t.hoy else ()
    return _contradice(fecha, cambios[-1]) if cambios else None


def sin_reconexion_posterior(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For a cut."""
    cambios = posteriores(s.suministro, fecha) if fecha < t.hoy else ()
    vueltas = [uno for uno in cambios if uno.estado == EstadoPunto.EN_SERVICIO != uno.estado_anterior]
    return _contradice(fecha, vueltas[-1]) if vueltas else None


def _contradice(fecha: date, cambio: Movimiento) -> str:
    return (
        f"La fecha ({dia(fecha)}) no puede ser anterior al {dia(cambio.fecha)}, "
        f"en que {cambio.origen} cambió el estado o el contrato del punto."
    )
