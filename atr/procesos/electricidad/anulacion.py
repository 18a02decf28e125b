"""The steps that annul an electricity request. Each is a bare header with that request's code."""

from typing import ClassVar

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.procesos.electricidad.mensajes import DeElectricidad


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

    def candidatas(self, t: Tramite) -> list[Proceso]:
        return t.buscar(proceso=self.proceso_de_la_cabecera, emisor=self.emisor, referencia=self.referencia)

    def discrepancia(self, objetivo: Proceso) -> str:
        if self.secuencia < objetivo.secuencia:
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
