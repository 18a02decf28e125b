"""Why a request for gas capacity waits for staff."""

from collections.abc import Callable

from atr.nucleo.proceso import Proceso
from atr.nucleo.tablas import Aviso, Revision
from atr.procesos.gas.comun.al_registro import Columnas
from maestras.tablas.peajes import BANDAS, banda

# The point's columns that a request asks for.
Acceso = Callable[[Proceso], Columnas]


def peaje_lejos_del_consumo(acceso: Acceso) -> Revision:
    def cuando(s: Proceso, t: object) -> bool:
        punto, pedido = s.suministro, acceso(s)
        peaje, consumo = pedido.get("peaje"), pedido.get("consumo_anual") or punto.consumo_anual
        if peaje not in BANDAS or not consumo or (punto.contratado and peaje == punto.peaje):
            return False
        return abs(BANDAS[peaje] - banda(consumo)) > 1

    texto = "El peaje que pide no corresponde al consumo anual: confírmelo con el comercializador antes de aceptarla."
    return Revision(cuando, Aviso("peaje_lejos_del_consumo", texto))


def mas_caudal(acceso: Acceso) -> Revision:
    def cuando(s: Proceso, t: object) -> bool:
        actual = s.suministro.caudal_diario
        return actual is not None and (acceso(s).get("caudal_diario") or 0) > actual

    texto = "Pide más caudal diario del que tiene el punto: compruebe que la red puede darlo antes de aceptarla."
    return Revision(cuando, Aviso("mas_caudal", texto))
