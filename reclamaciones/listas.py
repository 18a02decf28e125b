"""What claims add to the lists of requests and to the crews' sheets, which commands write too."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import F, QuerySet

from atr.listados import partes, siguiente_paso
from atr.nucleo.fechas import dia
from reclamaciones.consultas import pendientes_de
from reclamaciones.flujo import EN_TRAMITE, Reclamacion
from reclamaciones.models import POR_COMPLETAR, AccionPendiente
from reclamaciones.rd import RD


def acciones_de(usuario: Any) -> QuerySet[AccionPendiente]:
    """The most pressing first."""
    consulta = (
        pendientes_de(usuario.pk).filter(solicitud__abierta=True).select_related("solicitud").defer("solicitud__datos")
    )
    return consulta.order_by(F("fecha").asc(nulls_last=True), "pk")


def _pendientes(solicitudes: Sequence[Any]) -> QuerySet[AccionPendiente]:
    """With no query if none has any."""
    con_alguna = [s.pk for s in solicitudes if isinstance(s, Reclamacion) and s.trabajos_iniciados]
    return AccionPendiente.objects.filter(POR_COMPLETAR, solicitud__in=con_alguna)


def _siguientes_pasos(solicitudes: Sequence[Any], hoy: date) -> None:
    primeras = {una.solicitud_id: una for una in _pendientes(solicitudes).order_by(F("fecha").desc(nulls_first=True))}
    for s in solicitudes:
        s.siguiente_paso = _siguiente_paso(s, primeras.get(s.pk), hoy) or s.siguiente_paso


def _siguiente_paso(s: Any, accion: AccionPendiente | None, hoy: date) -> str:
    if not isinstance(s, Reclamacion) or s.estado not in EN_TRAMITE or s.anulacion_id:
        return ""
    if s.fecha_visita:
        return f"Visita el {dia(s.fecha_visita)}"
    if accion:
        que = "Acción" if accion.tipo == AccionPendiente.Tipo.OTRA else accion.get_tipo_display()
        return f"{que} pendiente{f', para el {dia(accion.fecha)}' if accion.fecha else ''}"
    if isinstance(s, RD) and s.limite_espera:
        return "Esperar a quien reclama" if s.limite_espera >= hoy else "Insistir, o retirar la petición"
    return ""


def _para_la_cuadrilla(todos: list[partes.Parte]) -> list[partes.Parte]:
    """What the visit is for and, if the consumer claimed directly, whom to ask for."""
    visitas = _pendientes([uno.solicitud for uno in todos]).filter(tipo=AccionPendiente.Tipo.VISITA)
    encargos = {una.solicitud_id: una.texto for una in visitas.reverse()}
    for parte in todos:
        if isinstance(s := parte.solicitud, RD):
            quien = s.caso.destinatario()
            nombres, telefonos = (list(filter(None, [uno])) for uno in (quien.nombre, quien.telefono))
            parte.contactos.insert(0, partes.Contacto("Quien reclama", nombres, telefonos))
    return [
        replace(uno, tarea=f"Visita por una reclamación: {encargos[uno.solicitud.pk]}")
        if uno.solicitud.pk in encargos
        else uno
        for uno in todos
    ]


siguiente_paso.RESUELVEN.append(_siguientes_pasos)
partes.COMPLETAN.append(_para_la_cuadrilla)
