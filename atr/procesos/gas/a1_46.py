"""A1_46: a retailer annuls its work order or its claim. It waits for staff unless a check rejects it."""

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion, Objetivo, Pasos
from atr.nucleo.adelantadas import Sena
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tablas import Entra, Habiles, Plazos, Sale
from atr.procesos.gas.comun.anulacion import aprobacion, denegacion
from atr.procesos.gas.comun.formato import FORMATO

# By `annulmentreason`.
ANULA = {"101": "A1_44", "102": "A1_48"}
_CLASE = {"operationtype": "la operación", "claimtype": "el tipo", "claimsubtype": "el subtipo"}


def la_suya_con_esa_referencia(s: Anulacion) -> Sena:
    return Sena(ANULA.get(s.tipo, ""), s.emisor, "referencia", s.datos["comreferencenumdes"])


def otro_cups_u_otra_clase(s: Anulacion, objetivo: Proceso) -> str:
    for campo, nombre in _CLASE.items():
        # A claim may have been retipified since it came.
        if campo in s.datos and s.datos[campo] not in (objetivo.datos.get(campo), objetivo.tipo):
            return f"La anulación trae {nombre} {s.datos[campo]}, que no es lo que pide {objetivo}."
    return anulacion.otro_cups(s, objetivo)


@registrar
class A1_46(Anulacion):
    CODIGO, TITULO, FORMATO = "A1_46", "Anulación de actuación o reclamación", FORMATO
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "annulmentreason", "motivo_anulacion"

    MENSAJES = {"A1": Entra("A146", "Solicitud"), "A2": Sale("A246", "Respuesta")}
    OBJETIVO = Objetivo(sena=la_suya_con_esa_referencia, discrepancia=otro_cups_u_otra_clase)
    PASOS = Pasos(aprobar=aprobacion, rechazar=denegacion)
    COMPROBACIONES = (
        ("R41", anulacion.existe),
        ("R42", anulacion.sin_activar),
        ("R42", anulacion.sin_empezar),
        ("R39", anulacion.sin_otra_pendiente),
    )
    PLAZOS = Plazos(responder=Habiles(6))

    class Meta(MetaProceso):
        pass
