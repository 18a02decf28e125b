"""B1, steps 03 and 04: a retailer annuls its baja or, by annulling its cut, says that the debt is paid."""

from dataclasses import replace

from atr.flujos import (
    anulacion,
)
from atr.flujos.anulacion import Anulacion
from atr.models import Estado
from atr.nucleo import avisos
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Aviso
from atr.procesos.electricidad.b1 import B1, CORTE
from atr.procesos.electricidad.comun import anulacion as comun
from atr.procesos.electricidad.comun import mensajes
from atr.procesos.electricidad.comun.anulacion import POR_SU_REFERENCIA
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.t1 import T1

PAGADA_AL_ANTERIOR = Aviso(
    "pagada_al_anterior", "Comunica el pago el comercializador anterior: el punto pasó a la COR cuando estaba cortado."
)


def pago_de_un_corte_sin_anotar(s: Anulacion, t: Tramite) -> bool:
    """On a point imported as suspended, that of its retailer, or of the one before the COR, orders the reconnection."""
    contrato = s.punto.contrato if s.punto and s.punto.suspendido else None
    if contrato is None:
        return False
    if (del_anterior := contrato.comercializador_id != s.agente_id) and not T1.lo_cedio(s, t):
        return False
    if any(otra.tipo == CORTE for otra in t.en_curso(s, B1.CODIGO)):
        return False
    candidatas = s.candidatas(t)
    if any(una.tipo != CORTE or una.estado == Estado.ACTIVADA for una in candidatas):
        return False
    nombre = {} if candidatas else {"emisor": s.emisor, "referencia": s.referencia, "secuencia": s.secuencia}
    reconexion = B1.reconectar_por_pago(t, s.comercializador, s.datos["CUPS"], s.fecha_recepcion, **nombre)
    if del_anterior:
        avisos.poner(reconexion, t, PAGADA_AL_ANTERIOR)
    s.vinculada_id = reconexion.pk
    s.aprobar(t, "")
    return True


def discrepancia_salvo_en_un_pago(s: Anulacion, objetivo: Proceso) -> str:
    """Only another CUPS holds a payment up."""
    es_el_pago = objetivo.tipo == CORTE and s.cups == objetivo.cups
    return "" if es_el_pago else POR_SU_REFERENCIA.discrepancia(s, objetivo)


def es_un_pago_o_se_aprueban_todas(s: Anulacion, t: Tramite) -> bool:
    return s.objetivo(t).tipo == CORTE or anulacion.aprobable_sin_personal(s, t)


def aprobacion_con_hora(s: Anulacion, t: Tramite, texto: str) -> None:
    s.enviar(t, "04", FechaAceptacion=t.hoy, HoraAceptacion=t.ahora.time())


@registrar
class B1_03(Anulacion):
    CODIGO, TITULO = "B1_03", "Anulación de baja o corte de electricidad"
    FORMATO, OBJETIVO = FORMATO, replace(POR_SU_REFERENCIA, discrepancia=discrepancia_salvo_en_un_pago)
    COMPROBACIONES, PLAZOS = comun.COMPROBACIONES, comun.PLAZOS
    MENSAJES = comun.mensajes("03", "04", "AceptacionAnulacionBaja")
    PASOS = anulacion.Pasos(
        atender_aparte=pago_de_un_corte_sin_anotar,
        se_aprueba_sola=es_un_pago_o_se_aprueban_todas,
        aprobar=aprobacion_con_hora,  # 04
        rechazar=mensajes.rechazo("04 rechazo"),
    )

    class Meta(MetaProceso):
        pass
