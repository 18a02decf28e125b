"""A request that takes the supply away: a baja or a cut."""

from datetime import date, timedelta
from typing import ClassVar, cast

from atr.flujos.campo import TRAS_ACEPTAR, ConCampo
from atr.flujos.prioridad import Paralizable
from atr.flujos.suministro import exigir_contrato, exigir_titular
from atr.models import Estado
from atr.nucleo.acciones import transicion
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato


def se_puede_cortar(t: Tramite, fecha: date) -> bool:
    """Never on a non-working day, nor on its eve (RD 1434/2002, art. 57.3; RD 88/2026, art. 47.2)."""
    return t.calendario.es_habil(fecha) and t.calendario.es_habil(fecha + timedelta(days=1))


def es_esencial(s: Proceso) -> bool:
    """A blank is not a no: it could be a hospital."""
    if not s.contrato.esencial:
        raise FaltaDato("No consta si el suministro es esencial (esencial).")
    return s.contrato.es_esencial


@regla("Si es por impago, el suministro no es esencial")
def no_es_esencial(s: Paralizable, t: Tramite) -> Veredicto:
    return not es_esencial(s) if s.es_por_impago else None


class Cese(Paralizable, ConCampo):
    # Its rejection code for an essential supply.
    POR_ESENCIAL: ClassVar[str]

    class Meta(MetaProceso):
        pass

    @property
    def espera_a_un_traspaso(self) -> bool:
        return self.espera_a_id is not None

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        return super().responder_con_aceptacion(t, fecha)

    def comprobar_que_sigue_procediendo(self, t: Tramite) -> None:
        """The last guard before a household loses its supply: the point may have changed since the acceptance."""
        exigir_contrato(self.suministro)
        if self.comercializador_vigente(t) != self.agente:
            raise ErrorDeNegocio("El punto ya no es del comercializador que lo pidió: rechace la solicitud en campo.")
        exigir_titular(self.contrato, self.titular_documento)
        if self.es_por_impago and es_esencial(self):
            raise ErrorDeNegocio(
                f"El suministro es esencial, y no se puede cortar por impago: rechácela con {self.POR_ESENCIAL}."
            )

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        if self.estado == Estado.RECIBIDA:
            self.rechazar_por_concurrencia(t, otra)
        else:
            self.cerrar_por_concurrencia(t, otra)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return f"{self.responder_con_rechazo(t, [Motivo(self.POR_CONCURRENCIA)])} Se ha activado {otra}."

    @transicion("Cerrada por concurrencia", de=Estado.PARALIZADA, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        cierre = self.dar_por_no_realizada(t, Motivo(self.POR_CONCURRENCIA), tipo_cierre=self.CIERRE_POR_CONCURRENCIA)
        return f"{cierre} Se ha activado {otra}."

    @transicion("Cerrada por el traspaso al CUR", de=TRAS_ACEPTAR, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_traspaso(self, t: Tramite, activado: Proceso) -> str:
        return f"{self.dar_por_no_realizada(t, Motivo(self.POR_CONCURRENCIA))} Se ha activado {activado}."

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.espera_a_id:
            # A transfer does not outlive its baja.
            cast(Paralizable, t.solicitud(self.espera_a_id)).ceder_definitivamente(t, self)
