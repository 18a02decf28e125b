"""Entries for the tables of an electricity annulment, which is a bare header with its target's code."""

from collections.abc import Callable

from atr.flujos import anulacion
from atr.flujos.anulacion import Objetivo
from atr.nucleo.adelantadas import Sena
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Entra, Habiles, Mensajes, Plazos, Sale
from atr.procesos.electricidad.comun.formato import proceso_de_la_cabecera
from atr.procesos.electricidad.comun.mensajes import rechazo


def aprobacion(clave: str) -> Callable[[Proceso, Tramite, str], None]:
    return lambda s, t, texto: s.enviar(t, clave, FechaAceptacion=t.hoy)


def _es_de_un_envio_anterior(s: Proceso, objetivo: Proceso) -> bool:
    return s.secuencia < objetivo.secuencia


def _otro_secuencial_u_otro_cups(s: Proceso, objetivo: Proceso) -> str:
    if _es_de_un_envio_anterior(s, objetivo):
        return (
            f"La anulación trae el secuencial {s.secuencia}, y la solicitud en curso es la del "
            f"{objetivo.secuencia}: puede que se refiera a un envío anterior."
        )
    return anulacion.otro_cups(s, objetivo)


POR_SU_REFERENCIA = Objetivo(
    sena=lambda s: Sena(proceso_de_la_cabecera(s.CODIGO), s.emisor, "referencia", s.referencia),
    cita_otra=_es_de_un_envio_anterior,
    discrepancia=_otro_secuencial_u_otro_cups,
)


def mensajes(pide: str, responde: str, aceptacion: str = "AceptacionAnulacion") -> Mensajes:
    return {
        pide: Entra("AnulacionSolicitud", "Solicitud de anulación"),
        responde: Sale(aceptacion, "Respuesta a la anulación"),
        f"{responde} rechazo": Sale("Rechazo", "Respuesta a la anulación"),
    }


def pasos(responde: str) -> anulacion.Pasos:
    return anulacion.Pasos(aprobar=aprobacion(responde), rechazar=rechazo(f"{responde} rechazo"))


COMPROBACIONES = (("D2", anulacion.existe), ("43", anulacion.sin_activar), ("42", anulacion.sin_empezar))
PLAZOS = Plazos(responder=Habiles(5))
