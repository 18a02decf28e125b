"""A supply point changes retailer."""

from datetime import date
from typing import cast

from atr.flujos import prioridad, reglas, suministro
from atr.flujos.campo import ConCampo
from atr.models import CargoReconexion, Estado
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, DerechoReconexion


class Cambio(ConCampo):
    FAMILIA = prioridad.CAMBIO
    EXCLUSIVA = True

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return False

    def comercializador_saliente(self, t: Tramite) -> Agente:
        """The one that heard of the acceptance hears the end of it, whatever happens to the register."""
        return t.agentes[cast(int, self.saliente_id)]

    def recibir(self, t: Tramite) -> None:
        prioridad.al_recibir_el_cambio(t, self)
        super().recibir(t)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        return super().responder_con_aceptacion(t, fecha)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        suministro.exigir_contrato(self.suministro)
        if self.comercializador_vigente(t).pk != self.saliente_id:
            raise ErrorDeNegocio(
                "El comercializador del punto ya no es al que se avisó del cambio: revise su contrato."
            )
        if not self.cambia_de_titular:
            suministro.exigir_titular(self.contrato, self.titular_documento)
        if self.suministro.suspendido and self.fecha_prevista and fecha < self.fecha_prevista:
            raise ErrorDeNegocio(f"Una reconexión no se activa antes de su fecha, el {dia(self.fecha_prevista)}.")

    def cobrar_la_reconexion(self, t: Tramite, fecha: date) -> str:
        importe = DerechoReconexion.objects.filter(desde__lte=fecha).values_list("importe", flat=True).first()
        CargoReconexion.objects.create(solicitud_id=self.pk, agente=self.agente, fecha=fecha, importe=importe)
        cuanto = "sin importe en la tabla de derechos" if importe is None else f"{importe} €".replace(".", ",")
        return f"Punto reconectado, con cargo a {self.agente} ({cuanto})"

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.estado == Estado.ACTIVADA:
            prioridad.al_activar_el_cambio(t, self)
        else:
            prioridad.al_fracasar_el_cambio(t, self)


@regla(reglas.documento_del_titular.titulo)
def documento_del_titular(s: Cambio, t: Tramite) -> Veredicto:
    return None if s.cambia_de_titular else reglas.documento_del_titular.evaluar(s, t)
