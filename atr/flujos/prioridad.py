"""A switch has priority over a baja, a cut or a transfer in progress.

Each function is one rule. They all run with the point locked, so it makes no difference whether
the messages come in one file, in separate runs or at the same instant.
"""

from datetime import date
from typing import cast

from django_fsm import RETURN_VALUE

from atr.flujos.activacion import Activable
from atr.flujos.campo import TRAS_ACEPTAR
from atr.flujos.revision import Revisable
from atr.models import Estado, Solicitud
from atr.nucleo.acciones import transicion
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite

# Families of processes.
CAMBIO, TRASPASO = "cambio", "traspaso"
AVISO_DE_CUADRILLA = "Paralizada con los trabajos ya iniciados: avise a la cuadrilla para que no corte el suministro."


class Paralizable(Activable):
    """A process that gives way to a switch."""

    class Meta(MetaProceso):
        pass

    @property
    def cede_al_cambio(self) -> bool:
        return True

    @property
    def es_por_impago(self) -> bool:
        return False

    @property
    def motivo_para_el_cambio(self) -> str:
        """The sector's code for a switch that is moved back to this one's date."""
        return self.POR_OTRA_FECHA

    @property
    def fecha_para_el_cambio(self) -> date | None:
        """The day on which it would take the supply from its retailer, which a later switch is moved back to."""
        return self.fecha_prevista

    @property
    def solo_suspende(self) -> bool:
        """Whether it is a cut, after which the contract lives on."""
        return False

    def estaba_en_los_partes(self, el_dia: date) -> bool:
        """Whether a crew may have taken the supply away by then: one that works from paper leaves no trace."""
        return False

    def pudo_hacerse_antes_de(self, cambio: Solicitud | None) -> bool:
        if cambio is None or self.estado_anterior != Estado.ACEPTADA:
            return False
        return self.estaba_en_los_partes(cambio.fecha_recepcion)

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        raise NotImplementedError

    @transicion("Paralizada", de=TRAS_ACEPTAR, a=Estado.PARALIZADA)
    def paralizar(self, t: Tramite, cambio: Proceso) -> str:
        self.estado_anterior, self.retenida_por_id = self.estado, cambio.pk
        if self.trabajos_iniciados:
            self.avisar(t, AVISO_DE_CUADRILLA)
        return f"A la espera del cambio de {'comercializador' if cambio.familia == CAMBIO else 'titular'} {cambio}."

    @transicion("Reanudada", de=Estado.PARALIZADA, a=RETURN_VALUE(*map(str, TRAS_ACEPTAR)))
    def reanudar(self, t: Tramite) -> str:
        estado, self.estado_anterior, self.retenida_por_id = self.estado_anterior, "", None
        self.retirar_aviso(AVISO_DE_CUADRILLA)
        return estado

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        super().tras_cambiar_de_estado(t, antes)
        if antes in (Estado.RECIBIDA, Estado.RECHAZADA) and self.abierta:
            ceder_si_hay_cambio(t, self)

    def terminar(self, t: Tramite) -> None:
        self.estado_anterior, self.retenida_por_id = "", None
        super().terminar(t)


def concurrentes(t: Tramite, cambio: Proceso) -> list[Paralizable]:
    return [otra for otra in t.en_curso(cambio) if isinstance(otra, Paralizable) and otra.cede_al_cambio]


# A switch arrives. A baja or cut not yet answered is answered first; accepted, it is paralysed.


def al_recibir_el_cambio(t: Tramite, cambio: Proceso) -> None:
    for otra in concurrentes(t, cambio):
        # One that its retailer wants annulled is neither accepted nor rejected until staff decide.
        if otra.estado == Estado.RECIBIDA and not otra.anulacion_id:
            _responder_ya(t, cast(Revisable, otra))
        else:
            ceder_si_hay_cambio(t, otra)


def _responder_ya(t: Tramite, pendiente: Revisable) -> None:
    examen = pendiente.examinar(t)
    if examen.motivos:
        pendiente.rechazar_por_contenido(t, examen)
    elif cast(Paralizable, pendiente).es_por_impago or not pendiente.es_antigua:
        # Only one for non-payment can be held. Any other old one would go ahead unseen if the switch failed.
        pendiente.sin_revisar = pendiente.necesita_revision(t)
        pendiente.aceptar_si_se_puede(t, examen)
        # If it still waits, staff will see it after all.
        pendiente.sin_revisar &= pendiente.estado != Estado.RECIBIDA


def ceder_si_hay_cambio(t: Tramite, otra: Paralizable) -> None:
    cambios = t.en_curso(otra, CAMBIO)
    if cambios and otra.cede_al_cambio and otra.estado in TRAS_ACEPTAR:
        otra.paralizar(t, cambios[0])


# The switch is rejected, in the office or in the field, or annulled: what it held resumes.


def al_fracasar_el_cambio(t: Tramite, cambio: Proceso) -> None:
    for otra in concurrentes(t, cambio):
        if otra.retenida_por_id == cambio.pk:
            otra.reanudar(t)


# The switch is activated: a transfer is annulled, and a baja or cut is closed.


def al_activar_el_cambio(t: Tramite, cambio: Proceso) -> None:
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


# A baja or cut that arrives after a switch is rejected.


@regla("No hay un cambio de comercializador anterior en curso")
def sin_cambio_anterior(s: Paralizable, t: Tramite) -> Veredicto:
    if not s.cede_al_cambio:
        return None
    return not any(cambio.pk < s.pk for cambio in t.en_curso(s, CAMBIO))
