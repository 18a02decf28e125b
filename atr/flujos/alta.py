"""What the altas of both sectors share: their foreseen date and their limit."""

from datetime import date

from atr.flujos import suministro
from atr.flujos.campo import ConCampo
from atr.nucleo import fechas
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite


class Alta(ConCampo):
    EXCLUSIVA = True

    class Meta(MetaProceso):
        pass

    def limite_ordinario(self, t: Tramite, aceptacion: date) -> date:
        """The limit to activate when no later date was asked for."""
        raise NotImplementedError

    def prever(self, t: Tramite) -> Prevision:
        aceptacion = self.fecha_aceptacion or t.hoy
        trabajos = t.calendario.sumar_habiles(aceptacion, t.distribuidora.dias_de_campo)
        cuanto_antes = Prevision(
            min(trabajos, self.limite_ordinario(t, aceptacion)),
            "cuanto antes, contando con el trabajo de campo",
            cuanto_antes=True,
            adelantable=True,
        )
        return fechas.segun_lo_pedido(self.fecha_pedida, aceptacion, cuanto_antes)

    def adoptar(self, prevision: Prevision) -> str:
        detalle = super().adoptar(prevision)
        # Only the retailer's fixed date extends the limit: a date that staff set does not.
        self.fecha_comprometida = self.fecha_pedida.fecha
        return detalle

    def limite_para_activar(self, t: Tramite) -> date:
        ordinario = self.limite_ordinario(t, self.fecha_aceptacion or t.hoy)
        return max(ordinario, self.fecha_comprometida or ordinario)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        suministro.exigir_punto_libre(self.suministro)
