"""The steps that annul an electricity request. Each is a bare header with that request's code."""

from typing import ClassVar

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion
from atr.models import Estado
from atr.nucleo.adelantadas import Sena
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Examen
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.procesos.electricidad.baja import BajaElectrica
from atr.procesos.electricidad.mensajes import DeElectricidad
from atr.procesos.electricidad.reglas_de_baja import CORTE


class AnulacionElectrica(DeElectricidad, Anulacion):
    # The schema of its approval.
    APROBACION: ClassVar[str] = "AceptacionAnulacion"
    ENVIA = (APROBACION, "Rechazo")
    NOMBRES_DE_PASOS = {"08": "Solicitud de anulación", "09": "Respuesta a la anulación"}
    NO_EXISTE, YA_EMPEZADA = "D2", "42"
    COMPROBACIONES = (
        ("D2", anulacion.existe),
        ("43", anulacion.sin_activar),
        ("42", anulacion.sin_empezar),
    )

    class Meta(MetaProceso):
        pass

    @property
    def sena(self) -> Sena:
        return Sena(self.proceso_de_la_cabecera, self.emisor, "referencia", self.referencia)

    def cita_otra(self, objetivo: Proceso) -> bool:
        return self.secuencia < objetivo.secuencia

    def discrepancia(self, objetivo: Proceso) -> str:
        if self.cita_otra(objetivo):
            return (
                f"La anulación trae el secuencial {self.secuencia}, y la solicitud en curso es la del "
                f"{objetivo.secuencia}: puede que se refiera a un envío anterior."
            )
        return super().discrepancia(objetivo)

    def enviar_aprobacion(self, t: Tramite, texto: str) -> None:
        self.responder(t, self.PASO_DE_RESPUESTA, self.APROBACION, {"FechaAceptacion": t.hoy})


@registrar
class AnulacionDeAltaElectrica(AnulacionElectrica):
    CODIGO, TITULO = "A3_06", "Anulación de alta de electricidad"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitud/A3/06", "07"

    class Meta(MetaProceso):
        pass


@registrar
class AnulacionDeC1(AnulacionElectrica):
    CODIGO, TITULO = "C1_08", "Anulación de cambio de comercializador de electricidad"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitud/C1/08", "09"

    class Meta(MetaProceso):
        pass


@registrar
class AnulacionDeC2(AnulacionElectrica):
    CODIGO, TITULO = "C2_08", "Anulación de cambio de comercializador con modificación"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitud/C2/08", "09"

    class Meta(MetaProceso):
        pass


@registrar
class AnulacionDeM1(AnulacionElectrica):
    CODIGO, TITULO = "M1_06", "Anulación de modificación de electricidad"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitud/M1/06", "07"

    class Meta(MetaProceso):
        pass


@registrar
class AnulacionDeB1(AnulacionElectrica):
    """That of a cut says that the debt is paid."""

    CODIGO, TITULO = "B1_03", "Anulación de baja o corte de electricidad"
    MENSAJE, PASO_DE_RESPUESTA = "AnulacionSolicitud/B1/03", "04"
    APROBACION = "AceptacionAnulacionBaja"
    NOMBRES_DE_PASOS = {"03": "Solicitud de anulación", "04": "Respuesta a la anulación"}
    ENVIA = (APROBACION, "Rechazo")

    class Meta(MetaProceso):
        pass

    def recibir(self, t: Tramite) -> None:
        if self._paga_un_corte_sin_anotar(t):
            nombre = {"emisor": self.emisor, "referencia": self.referencia, "secuencia": self.secuencia}
            propio = {} if self.candidatas(t) else nombre
            abierta = BajaElectrica.abrir_reconexion(t, self.agente, self.datos["CUPS"], self.fecha_recepcion, **propio)
            self.vinculada_id = abierta.pk
            self.aprobar(t, "")
        else:
            super().recibir(t)

    def _paga_un_corte_sin_anotar(self, t: Tramite) -> bool:
        """The current retailer's annulment, on a point that was imported as suspended."""
        contrato = self.punto.contrato if self.punto and self.punto.suspendido else None
        if contrato is None or contrato.comercializador_id != self.agente_id:
            return False
        sin_corte = not any(otra.tipo == CORTE for otra in t.en_curso(self, BajaElectrica.CODIGO))
        return sin_corte and all(una.tipo == CORTE and una.estado != Estado.ACTIVADA for una in self.candidatas(t))

    def continuar(self, t: Tramite, examen: Examen) -> None:
        if self.objetivo(t).estado == Estado.POR_RECONECTAR:
            self.aprobar(t, "")
        else:
            super().continuar(t, examen)

    def discrepancia(self, objetivo: Proceso) -> str:
        """Only another CUPS holds a payment up."""
        es_el_pago = objetivo.tipo == CORTE and self.cups == objetivo.cups
        return "" if es_el_pago else super().discrepancia(objetivo)

    def se_aprueba_sola(self, t: Tramite) -> bool:
        return self.objetivo(t).tipo == CORTE or super().se_aprueba_sola(t)

    def enviar_aprobacion(self, t: Tramite, texto: str) -> None:
        self.responder(t, "04", self.APROBACION, {"FechaAceptacion": t.hoy, "HoraAceptacion": t.ahora.time()})
