"""A supply point changes retailer."""

from dataclasses import replace
from datetime import date
from typing import cast

from atr.flujos import prioridad, reglas, suministro
from atr.flujos.campo import TRAS_ACEPTAR, ConCampo
from atr.models import Espera, Estado
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente

AVISO_DE_CUADRILLA = (
    "Una cuadrilla ya había salido a cortar este suministro. Avísela: si ya ha cortado, anótelo en su solicitud; "
    "si no, active el cambio."
)
AVISO_DE_CUADRILLA_DE_BAJA = (
    "Una cuadrilla ya había salido a dar de baja este suministro. Avísela: si ya lo ha cerrado, debe reabrirlo "
    "antes de que active el cambio."
)
AVISO_DE_CORTE_PREVISTO = (
    "El corte de este suministro ya estaba en los partes de trabajo. Pregunte a la cuadrilla: si ya se hizo, "
    "anótelo en su solicitud, con su fecha; si no, active el cambio."
)
AVISO_DE_BAJA_PREVISTA = (
    "La baja de este suministro ya estaba en los partes de trabajo. Pregunte a la cuadrilla: si ya lo ha cerrado, "
    "debe reabrirlo antes de que active el cambio."
)
AVISO_DE_IMPAGO = "El punto ha quedado suspendido por impago, y el comercializador pidió no asumirlo en ese caso."


class Cambio(ConCampo):
    ACTIVA_SOLA = True
    FAMILIA = prioridad.CAMBIO
    EXCLUSIVA = True

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return False

    @property
    def acepta_impagos(self) -> bool:
        """Whether its retailer takes a point that is suspended, or about to be, for non-payment."""
        return True

    def con_reconexion(self, t: Tramite, prevision: Prevision) -> Prevision:
        """The date that leaves time to reconnect the point, counting from now."""
        return prevision

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        adelantada = prioridad.adelantar_el_cambio(t, self, prevision)
        if not self.suministro.suspendido:
            return adelantada
        posible = self.con_reconexion(t, adelantada)
        # If the two rules cancel out, the date has not moved and needs no reason.
        return replace(prevision if posible.fecha == prevision.fecha else posible, adelantable=False)

    def fecha_de_activacion(self, hoy: date) -> date:
        return self.dia_prometido(hoy)

    def comercializador_saliente(self, t: Tramite) -> Agente:
        """The one that heard of the acceptance hears the end of it, whatever happens to the register."""
        return t.agentes[cast(int, self.saliente_id)]

    def recibir(self, t: Tramite) -> None:
        prioridad.al_recibir_el_cambio(t, self)
        super().recibir(t)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        self.reconecta = self.suministro.suspendido
        return super().responder_con_aceptacion(t, fecha)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        otras = prioridad.concurrentes(t, self)
        en_campo = [otra for otra in otras if otra.trabajos_iniciados]
        self.avisar_si(t, AVISO_DE_CUADRILLA, any(otra.solo_suspende for otra in en_campo))
        self.avisar_si(t, AVISO_DE_CUADRILLA_DE_BAJA, any(not otra.solo_suspende for otra in en_campo))
        previstas = [otra for otra in otras if otra.pudo_hacerse_antes_de(self)]
        self.avisar_si(t, AVISO_DE_CORTE_PREVISTO, any(otra.solo_suspende for otra in previstas))
        self.avisar_si(t, AVISO_DE_BAJA_PREVISTA, any(not otra.solo_suspende for otra in previstas))
        self.avisar_si(t, AVISO_DE_IMPAGO, self.reconecta and not self.acepta_impagos)

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        if self.estado in TRAS_ACEPTAR and self.reconecta != self.suministro.suspendido:
            self.reconecta = self.suministro.suspendido
            if self.reconecta:
                self._pasar_a_reconexion(t)
        super().al_cambiar_el_punto(t)

    def _pasar_a_reconexion(self, t: Tramite) -> None:
        vigente = Prevision(
            self.fecha_prevista or t.hoy, "se mantiene", self.motivo_fecha, cuanto_antes=self.fecha_comprometida is None
        )
        self.replantear(t, self.con_reconexion(t, vigente), "El punto se ha cortado, y el cambio debe reconectarlo")

    def por_que_espera(self, t: Tramite) -> Espera | None:
        return super().por_que_espera(t) or (Espera.RECONEXION if self.suministro.suspendido else None)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        if self.suministro.suspendido and self.fecha_prevista and fecha < self.fecha_prevista:
            raise ErrorDeNegocio(
                f"Una reconexión no se activa antes de su fecha prevista, el {dia(self.fecha_prevista)}."
            )
        super().comprobar_activacion(t, fecha)
        suministro.exigir_contrato(self.suministro)
        if self.comercializador_vigente(t).pk != self.saliente_id:
            raise ErrorDeNegocio(
                "El comercializador del punto ya no es al que se avisó del cambio: revise su contrato."
            )
        if not self.cambia_de_titular:
            suministro.exigir_titular(self.contrato, self.titular_documento)
        if self.suministro.cortado:
            raise ErrorDeNegocio(
                "El punto está cortado por la distribuidora: reábralo antes, o rechace el cambio en campo."
            )

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.estado == Estado.ACTIVADA:
            prioridad.al_activar_el_cambio(t, self)
        else:
            prioridad.al_fracasar_el_cambio(t, self)


@regla(reglas.documento_del_titular.titulo)
def documento_del_titular(s: Cambio, t: Tramite) -> Veredicto:
    return None if s.cambia_de_titular else reglas.documento_del_titular.evaluar(s, t)
