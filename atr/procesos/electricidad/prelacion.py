"""What a baja or a cut gives way to, besides a switch: a new holder, and the end of its contract."""

from atr.flujos import prioridad
from atr.flujos.campo import TRAS_ACEPTAR
from atr.flujos.cese import Cese
from atr.models import Estado
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad.contratacion import Contratacion
from atr.procesos.electricidad.reglas_de_baja import CESE_DE_ACTIVIDAD
from maestras.herramientas.errores import ErrorDeNegocio

# Table 27, which keeps C8 for a cut.
POR_UN_CAMBIO, POR_UNA_BAJA, SIN_CONTRATO = "C1", "C8", "02"
TRASPASO, SUBROGACION = "M1 T", "M1 S"


def _es(fila: str, otra: Proceso) -> bool:
    return isinstance(otra, Contratacion) and otra.fila_de_concurrencia == fila


def exigir_que_nadie_lo_quiera(baja: Proceso, t: Tramite) -> None:
    """No contract is ended while a switch or a new holder is on the way."""
    for otra in t.en_curso(baja):
        if otra.familia == prioridad.CAMBIO or _es(TRASPASO, otra):
            raise ErrorDeNegocio(f"El punto tiene en curso el cambio {otra}, que tiene prioridad sobre la baja.")


def ceder_al_nuevo_titular(s: Cese, t: Tramite) -> None:
    traspasos = [otra for otra in t.en_curso(s) if _es(TRASPASO, otra)]
    if traspasos and s.tipo == CESE_DE_ACTIVIDAD and s.estado in TRAS_ACEPTAR:
        s.paralizar(t, traspasos[0])


def al_avanzar_otra(s: Cese, t: Tramite, otra: Proceso) -> None:
    activada = otra.estado == Estado.ACTIVADA
    if activada and (_es(TRASPASO, otra) or not s.suministro.contratado):
        # It never outlives the contract that it is about.
        s.ceder_definitivamente(t, otra)
    elif s.retenida_por_id == otra.pk and not otra.abierta:
        s.reanudar(t)
    elif activada and _es(SUBROGACION, otra) and s.fecha_aceptacion:
        # The debt goes with the contract.
        s.anotar_las_partes(t)
    else:
        ceder_al_nuevo_titular(s, t)


def codigo_de_cierre(s: Cese, otra: Proceso) -> str:
    if s.suministro.contratado:
        return POR_UN_CAMBIO
    return POR_UNA_BAJA if s.solo_suspende and otra.proceso == s.proceso else SIN_CONTRATO
