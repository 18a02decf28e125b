"""A1_03: a retailer annuls its switch, modification, alta or baja. It waits for staff unless a check rejects it."""

from atr.flujos import anulacion
from atr.flujos.anulacion import Anulacion, Objetivo, Pasos
from atr.nucleo.adelantadas import Sena
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tablas import Entra, Habiles, Plazos, Sale
from atr.procesos.gas.comun.anulacion import aprobacion, denegacion
from atr.procesos.gas.comun.formato import FORMATO
from maestras.herramientas.valores import documento

# By `annulmentreason`.
ANULA = {"037": "A1_42", "002": "A1_02", "019": "A1_41", "003": "A1_05", "018": "A1_38", "004": "A1_04"}


def la_suya_en_ese_cups(s: Anulacion) -> Sena:
    return Sena(ANULA.get(s.tipo, ""), s.emisor, "cups", s.cups)


def cita_otra(s: Anulacion, objetivo: Proceso) -> bool:
    return int(s.datos.get("comreferencenumanul", objetivo.referencia)) != int(objetivo.referencia)


def otra_referencia_u_otro_titular(s: Anulacion, objetivo: Proceso) -> str:
    if cita_otra(s, objetivo):
        citada = s.datos["comreferencenumanul"]
        return f"La anulación cita la referencia {citada}, pero la solicitud en curso es {objetivo}."
    suyos = {documento(numero) for numero in (objetivo.datos.get("documentnum"), objetivo.documento) if numero}
    suyos |= {objetivo.titular_documento} - {""}
    if suyos and "documentnum" in s.datos and documento(s.datos["documentnum"]) not in suyos:
        return f"La anulación trae el documento {s.datos['documentnum']}, que no es el de {objetivo}."
    return ""


@registrar
class A1_03(Anulacion):
    CODIGO, TITULO, FORMATO = "A1_03", "Anulación de contratación", FORMATO
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "annulmentreason", "motivo_anulacion"

    MENSAJES = {"A1": Entra("A103", "Solicitud"), "A2": Sale("A203", "Respuesta")}
    OBJETIVO = Objetivo(sena=la_suya_en_ese_cups, cita_otra=cita_otra, discrepancia=otra_referencia_u_otro_titular)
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
