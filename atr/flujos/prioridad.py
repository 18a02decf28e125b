"""A switch has priority over a baja, a cut or a transfer in progress.

Each function is one rule. They all run with the point locked, so it makes no difference whether
the messages come in one file, in separate runs or at the same instant.
"""

from datetime import date

from django_fsm import RETURN_VALUE

from atr.flujos.activacion import TRAS_ACEPTAR, Activable
from atr.models import Estado
from atr.nucleo import avisos, decision
from atr.nucleo.acciones import Condicion, transicion
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Aviso

# Families of processes.
CAMBIO, TRASPASO = "cambio", "traspaso"
PARALIZADA_EN_CAMPO = Aviso(
    "paralizada_en_campo",
    "Paralizada con los trabajos ya iniciados: avise a la cuadrilla para que no corte el suministro.",
)
_CEDE = Condicion(lambda s: s.cede_al_cambio, "no cede ante un cambio de comercializador")


# The two transitions of the flowcharts that give way.


@transicion("Paralizada", de=TRAS_ACEPTAR, a=Estado.PARALIZADA, si=[_CEDE])
def paralizar(s: Activable, t: Tramite, cambio: Proceso) -> str:
    s.estado_anterior, s.retenida_por_id = s.estado, cambio.pk
    if s.trabajos_iniciados:
        avisos.poner(s, t, PARALIZADA_EN_CAMPO)
    return f"A la espera del cambio de {'comercializador' if cambio.familia == CAMBIO else 'titular'} {cambio}."


@transicion("Reanudada", de=Estado.PARALIZADA, a=RETURN_VALUE(*map(str, TRAS_ACEPTAR)))
def reanudar(s: Activable, t: Tramite) -> str:
    estado, s.estado_anterior, s.retenida_por_id = s.estado_anterior, "", None
    avisos.retirar(s, PARALIZADA_EN_CAMPO.codigo)
    return estado


def concurrentes(t: Tramite, cambio: Proceso) -> list[Activable]:
    return [otra for otra in t.en_curso(cambio) if isinstance(otra, Activable) and otra.cede_al_cambio]


def sin_desconectar(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """For the table of whatever takes priority over a cut or a baja, or changes the holder."""
    for otra in t.en_curso(s):
        # A transfer has a flag of its own for its baja.
        if isinstance(otra, Activable) and otra.pk != s.vinculada_id and otra.pudo_hacerse(t):
            que = "cortar" if otra.solo_suspende else "dar de baja" if otra.cede_al_cambio else "cerrar"
            salio = "había salido a" if otra.trabajos_iniciados else "tenía en los partes de trabajo la orden de"
            return (
                f"Una cuadrilla ya {salio} {que} este suministro. Avísela: "
                f"si ya lo ha desconectado, anótelo en {otra}; si no, active esta solicitud."
            )
        if isinstance(otra, Activable) and otra.comprueba_un_corte:
            return (
                "La deuda se pagó cuando una cuadrilla ya tenía la orden de corte. "
                f"Compruebe que hay suministro, y anótelo en {otra}."
            )
    return None


# A switch arrives. A baja or cut not yet answered is answered first; accepted, it is paralysed.


def paralizar_bajas_y_cortes(cambio: Proceso, t: Tramite) -> None:
    for otra in concurrentes(t, cambio):
        # One that its retailer wants annulled is neither accepted nor rejected until staff decide.
        if otra.estado == Estado.RECIBIDA and not otra.anulacion_id:
            _responder_ya(t, otra)
        else:
            _ceder_si_hay_cambio(t, otra)


def _responder_ya(t: Tramite, pendiente: Activable) -> None:
    examen = pendiente.examinar(t)
    if examen.motivos:
        pendiente.rechazar_por_contenido(t, examen)
    elif pendiente.es_por_impago or not decision.es_antigua(pendiente, t):
        # Only one for non-payment can be held. Any other old one would go ahead unseen if the switch failed.
        decision.responder_ya(pendiente, t, examen)


def al_cambiar_de_estado(t: Tramite, otra: Activable, antes: str) -> None:
    if antes in (Estado.RECIBIDA, Estado.RECHAZADA) and otra.abierta:
        _ceder_si_hay_cambio(t, otra)


def _ceder_si_hay_cambio(t: Tramite, otra: Activable) -> None:
    cambios = t.en_curso(otra, CAMBIO)
    if cambios and otra.cede_al_cambio and otra.estado in TRAS_ACEPTAR:
        paralizar(otra, t, cambios[0])


# The switch ends. If it was activated, a transfer is annulled, and a baja or cut is closed. Else they resume.


def cerrar_o_reanudar_lo_paralizado(cambio: Proceso, t: Tramite) -> None:
    if cambio.estado != Estado.ACTIVADA:
        for otra in concurrentes(t, cambio):
            if otra.retenida_por_id == cambio.pk:
                reanudar(otra, t)
        return
    # The transfer first, or its baja would annul it with another reason.
    for otra in sorted(concurrentes(t, cambio), key=lambda otra: otra.familia != TRASPASO):
        if otra.abierta:
            otra.ceder_definitivamente(t, cambio)


# A switch dated after the baja, the cut or the transfer is moved back to that date.


def adelantar_el_cambio(t: Tramite, cambio: Proceso, prevision: Prevision) -> Prevision:
    fechas = [(fecha, otra) for otra in concurrentes(t, cambio) if (fecha := otra.fecha_para_el_cambio)]
    # Once a baja's own date has passed, its transfer's applies.
    vigentes = [(fecha, otra) for fecha, otra in fechas if not (otra.espera_a_id and fecha < t.hoy)]
    if not vigentes:
        return prevision
    fecha, otra = min(vigentes, key=lambda candidata: candidata[0])
    if prevision.fecha <= max(fecha, t.hoy):
        return prevision
    return prevision.mover(max(fecha, t.hoy), otra.motivo_para_el_cambio, f"se adelanta por concurrir con {otra}")
