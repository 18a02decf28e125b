"""Entries for the tables of a switch, in either sector."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from atr.flujos import prioridad, reconexion
from atr.flujos.activacion import TRAS_ACEPTAR
from atr.flujos.campo import ConCampo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import Tramite, comercializador_vigente
from atr.nucleo.tablas import Reaccion, aviso

# The date that leaves time to reconnect the point, counting from now.
ConReconexion = Callable[[ConCampo, Tramite, Prevision], Prevision]


# Its date


def adelantado_o_tras_reconectar(con_reconexion: ConReconexion) -> ConReconexion:
    """Not after the baja, cut or transfer that it paralyses, nor before a suspended point can be reconnected."""

    def ajustar(s: ConCampo, t: Tramite, prevision: Prevision) -> Prevision:
        adelantada = prioridad.adelantar_el_cambio(t, s, prevision)
        if not s.suministro.suspendido:
            return adelantada
        posible = con_reconexion(s, t, adelantada)
        # If the two rules cancel out, the date has not moved and needs no reason.
        return replace(prevision if posible.fecha == prevision.fecha else posible, adelantable=False)

    return ajustar


def anotar_si_reconecta(s: ConCampo, t: Tramite) -> None:
    s.reconecta = s.suministro.suspendido


def reconectar_si_se_corta(con_reconexion: ConReconexion) -> Reaccion:
    def seguir(s: ConCampo, t: Tramite) -> None:
        if s.estado not in TRAS_ACEPTAR or not s.suministro.contratado or s.reconecta == s.suministro.suspendido:
            return
        s.reconecta = s.suministro.suspendido
        if s.reconecta:
            cuanto_antes = s.fecha_comprometida is None
            vigente = Prevision(s.fecha_prevista or t.hoy, "se mantiene", s.motivo_fecha, cuanto_antes=cuanto_antes)
            s.replantear(t, con_reconexion(s, t, vigente), "El punto se ha cortado, y el cambio debe reconectarlo")

    return seguir


# What must still hold


def reconexion_en_su_dia(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if s.suministro.suspendido and s.fecha_prevista and fecha < s.fecha_prevista:
        return f"Una reconexión no se activa antes de su fecha prevista, el {dia(s.fecha_prevista)}."
    return None


def mismo_saliente(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if comercializador_vigente(s, t).pk != s.saliente_id:
        return "El comercializador del punto ya no es al que se avisó del cambio: revise su contrato."
    return None


def sin_corte_tecnico(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if s.suministro.cortado:
        return "El punto está cortado por la distribuidora: reábralo antes, o rechace el cambio en campo."
    return None


def conserva_el_titular(s: ConCampo) -> bool:
    return not s.pedido.cambia_de_titular


def cambia_el_titular(s: ConCampo) -> bool:
    return s.pedido.cambia_de_titular


def con_garantias(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    """RD 88/2026 art. 14.5."""
    return (
        f"Su comercializador, {s.agente}, consta ahora como falto de garantías."
        if s.comercializador.sin_garantias
        else None
    )


def punto_suspendido(s: ConCampo, t: Tramite) -> bool:
    return s.suministro.suspendido


# Flags


@aviso("El punto ha quedado suspendido por impago, y el comercializador pidió no asumirlo en ese caso.")
def impago_no_asumido(s: ConCampo, t: Tramite) -> bool:
    return s.reconecta and not s.pedido.acepta_impagos and reconexion.con_deuda(s, t)
