"""R1, steps 08 and 09: a retailer annuls its electricity claim. It waits for staff unless a check rejects it."""

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion, Pasos
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tablas import Entra, Habiles, Plazos, Sale
from atr.procesos.electricidad.comun.anulacion import POR_SU_REFERENCIA, aprobacion
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.mensajes import rechazo


@registrar
class R1_08(Anulacion):
    CODIGO, TITULO, FORMATO = "R1_08", "Anulación de reclamación de electricidad", FORMATO

    MENSAJES = {
        "08": Entra("AnulacionSolicitudReclamacion", "Solicitud de anulación"),
        "09": Sale("AceptacionAnulacionReclamacion", "Respuesta a la anulación"),
        "09 rechazo": Sale("RechazoReclamacion", "Respuesta a la anulación"),
    }
    OBJETIVO = POR_SU_REFERENCIA
    PASOS = Pasos(aprobar=aprobacion("09"), rechazar=rechazo("09 rechazo"))
    COMPROBACIONES = (
        ("G3", anulacion.existe),
        ("43", anulacion.sin_activar),
        ("42", anulacion.sin_empezar),
    )
    PLAZOS = Plazos(responder=Habiles(5))

    class Meta(MetaProceso):
        pass
