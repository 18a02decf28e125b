"""Entries for the tables of a switch, in either sector."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from atr.flujos import prioridad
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
        if s.estado not in TRAS_ACEPTAR or s.reconecta == s.suministro.suspendido:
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


def punto_suspendido(s: ConCampo, t: Tramite) -> bool:
    return s.suministro.suspendido


# Flags


@aviso(
    "Una cuadrilla ya había salido a cortar este suministro. Avísela: si ya ha cortado, anótelo en su solicitud; "
    "si no, active el cambio."
)
def cuadrilla_cortando(s: ConCampo, t: Tramite) -> bool:
    return any(otra.trabajos_iniciados and otra.solo_suspende for otra in prioridad.concurrentes(t, s))


@aviso(
    "Una cuadrilla ya había salido a dar de baja este suministro. Avísela: si ya lo ha cerrado, debe reabrirlo "
    "antes de que active el cambio."
)
def cuadrilla_dando_de_baja(s: ConCampo, t: Tramite) -> bool:
    return any(otra.trabajos_iniciados and not otra.solo_suspende for otra in prioridad.concurrentes(t, s))


@aviso(
    "El corte de este suministro ya estaba en los partes de trabajo. Pregunte a la cuadrilla: si ya se hizo, "
    "anótelo en su solicitud, con su fecha; si no, active el cambio."
)
def corte_ya_en_los_partes(s: ConCampo, t: Tramite) -> bool:
    return any(otra.solo_suspende and prioridad.pudo_hacerse_antes(otra, s) for otra in prioridad.concurrentes(t, s))


@aviso(
    "La baja de este suministro ya estaba en los partes de trabajo. Pregunte a la cuadrilla: si ya lo ha cerrado, "
    "debe reabrirlo antes de que active el cambio."
)
def baja_ya_en_los_partes(s: ConCampo, t: Tramite) -> bool:
    otras = prioridad.concurrentes(t, s)
    return any(not otra.solo_suspende and prioridad.pudo_hacerse_antes(otra, s) for otra in otras)


@aviso("El punto ha quedado suspendido por impago, y el comercializador pidió no asumirlo en ese caso.")
def impago_no_asumido(s: ConCampo, t: Tramite) -> bool:
    return s.reconecta and not s.pedido.acepta_impagos
