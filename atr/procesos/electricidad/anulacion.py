"""The step that annuls an electricity request."""

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad.mensajes import DeElectricidad


@registrar
class AnulacionDeAltaElectrica(DeElectricidad, Anulacion):
    CODIGO, TITULO = "A3_06", "Anulación de alta de electricidad"
    MENSAJE = "AnulacionSolicitud/A3/06"
    ENVIA = ("AceptacionAnulacion", "Rechazo")
    PASO_DE_RESPUESTA = "07"
    NO_EXISTE, YA_EMPEZADA = "D2", "42"
    COMPROBACIONES = (
        ("D2", anulacion.existe),
        ("43", anulacion.sin_activar),
        ("42", anulacion.sin_empezar),
    )

    class Meta(MetaProceso):
        pass

    def candidatas(self, t: Tramite) -> list[Proceso]:
        return t.buscar(proceso="A3", emisor=self.emisor, referencia=self.referencia)

    def enviar_aprobacion(self, t: Tramite, texto: str) -> None:
        self.responder(t, "07", "AceptacionAnulacion", {"FechaAceptacion": t.hoy})
