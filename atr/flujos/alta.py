"""What the altas of both sectors share: their foreseen date and their limit."""

from datetime import date, timedelta

from atr.flujos import suministro
from atr.flujos.campo import ConCampo
from atr.nucleo import fechas
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto

AVISO_DE_NO_CONTRATABLE = "El punto ya no se puede contratar: revise su estado, o rechace el alta en campo."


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
        if self.fecha_pedida.modo is Modo.CICLO_DE_LECTURA:
            return cuanto_antes
        return fechas.segun_el_modo(self.fecha_pedida, aceptacion, None, cuanto_antes)

    def adoptar(self, prevision: Prevision) -> str:
        detalle = super().adoptar(prevision)
        # Only the date that the retailer asked for extends the limit: one that staff set does not.
        self.fecha_comprometida = self.fecha_pedida.fecha
        if self.fecha_pedida.modo is Modo.DECENA and self.fecha_aceptacion:
            self.fecha_comprometida = fechas.primera_decena_desde(self.fecha_aceptacion + timedelta(days=1))
        return detalle

    def limite_para_activar(self, t: Tramite) -> date:
        ordinario = self.limite_ordinario(t, self.fecha_aceptacion or t.hoy)
        return max(ordinario, self.fecha_comprometida or ordinario)

    def limite_legal(self, t: Tramite) -> date:
        return self.limite_para_activar(t)

    @property
    def punto_disponible(self) -> bool:
        return self.suministro.estado in (EstadoPunto.CONTRATABLE, EstadoPunto.BAJA)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self.avisar_si(t, AVISO_DE_NO_CONTRATABLE, self.punto is not None and not self.punto_disponible)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        suministro.exigir_punto_libre(self.suministro)
        if not self.punto_disponible:
            raise ErrorDeNegocio(f"El punto ya no se puede contratar: está «{self.suministro.get_estado_display()}».")
