"""What each operation of an A1_44 does to the point's state, as its official label says."""

from datetime import date, timedelta
from typing import Any

from maestras.models import EstadoPunto, PuntoSuministro
from maestras.registro.antecedentes import cambios_de_estado

CORTE, REAPERTURA = "A10011", "A10002"
REAPERTURA_SIN_CERTIFICADO = "A10030"
REAPERTURAS_POR_PAGO = (REAPERTURA, "A10023")
# The closures for any cause but debt, with the `supplystatus` that each leaves.
CERRADO = "20"
LEVANTAMIENTO = "A10003"
CIERRES = {LEVANTAMIENTO: "04", "A10007": CERRADO, "A10010": "11"}
REAPERTURAS = ("A10001", "A10006", "A10008", "A10013", "A10015", "A10016", "A10017", "A10018", "A10030", "A20002")
CAMBIO_DE_CONTADOR, INSPECCION, LECTURA_FACILITADA, BAJA_DE_TELEMEDIDA = "A10004", "A10009", "A20001", "A20004"
# Those that are done at a desk.
ADMINISTRATIVAS = (LECTURA_FACILITADA, "A20002", "A20003", BAJA_DE_TELEMEDIDA, "A20006")
_SITUACIONES = {"en_servicio": "02", "suspendido_impago": "05", "cortado": CERRADO, "baja": "08"}


def cambios_del_punto(operacion: str, punto: PuntoSuministro) -> dict[str, Any]:
    """A point can be closed both for debt and for safety, and each reopening ends only its own cause."""
    if operacion == BAJA_DE_TELEMEDIDA:
        return {"telemedida": False}
    if not punto.contratado:
        return {}
    por_impago = operacion == CORTE or (punto.suspendido and operacion not in REAPERTURAS_POR_PAGO)
    if operacion in CIERRES or (punto.cortado and operacion not in REAPERTURAS):
        return {"estado": EstadoPunto.CORTADO.value, "con_impago": por_impago}
    estado = EstadoPunto.SUSPENDIDO_IMPAGO if por_impago else EstadoPunto.EN_SERVICIO
    return {"estado": estado.value, "con_impago": False}


def se_cerro_despues(operacion: str, punto: PuntoSuministro, fecha: date) -> bool:
    """Whether a reopening that is typed late was followed by another closure for the same cause, which stands."""
    posteriores = cambios_de_estado(punto, fecha + timedelta(days=1))
    if operacion in REAPERTURAS_POR_PAGO:
        corte = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)
        return any((cambio.estado_anterior, cambio.estado) == corte for cambio in posteriores)
    return operacion in REAPERTURAS and any(cambio.estado == EstadoPunto.CORTADO for cambio in posteriores)


def se_abrio_despues(punto: PuntoSuministro, fecha: date) -> bool:
    posteriores = cambios_de_estado(punto, fecha + timedelta(days=1))
    return any(cambio.estado == EstadoPunto.EN_SERVICIO for cambio in posteriores)


def situacion(punto: PuntoSuministro, realizada: str = "") -> str:
    """The point's `supplystatus`. The register keeps no closure's cause, so only the closing order knows it."""
    if punto.cortado and realizada in CIERRES:
        return CIERRES[realizada]
    return _SITUACIONES.get(EstadoPunto.SUSPENDIDO_IMPAGO if realizada == CORTE else punto.estado, "")
