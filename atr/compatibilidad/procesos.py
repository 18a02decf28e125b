"""Names of the flowcharts, from when they were written for gas."""

from atr.flujos.activacion import SIN_ESPERAR_A_OTRA
from atr.flujos.cese import AVISO_DE_PAGO, Cese
from atr.flujos.prioridad import Paralizable
from atr.flujos.traspaso import TraspasoDeOficio
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import mensajes as electricidad
from atr.procesos.gas import mensajes as gas
from atr.procesos.gas.traspaso import Traspaso

AVISO_DE_REAPERTURA = AVISO_DE_PAGO
CAMBIO, TRASPASO = "A1_42", "A13_50"
COMPROBACIONES_DE_GAS = gas.COMPROBACIONES_DE_FECHA
COMPROBACIONES_DE_ELECTRICIDAD = electricidad.COMPROBACIONES_DE_FECHA
MAX_TEXTO = {base.SECTOR: base.MAX_TEXTO for base in (gas.DeGas, electricidad.DeElectricidad)}
POR_CONCURRENCIA = Motivo(gas.DeGasConCampo.POR_CONCURRENCIA)
SIN_TRASPASO = SIN_ESPERAR_A_OTRA


class BajaOCorte(gas.DeGasConCampo, Cese):  # type: ignore[misc]
    POR_ESENCIAL = "R90"

    class Meta(MetaProceso):
        pass


def ofrecer(t: Tramite, baja: Cese) -> TraspasoDeOficio:
    return Traspaso.ofrecer(t, baja)


def retirar(t: Tramite, baja: Cese) -> None:
    if baja.espera_a_id and isinstance(traspaso := t.solicitud(baja.espera_a_id), Paralizable):
        traspaso.ceder_definitivamente(t, baja)
