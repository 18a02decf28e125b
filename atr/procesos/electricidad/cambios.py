"""What a request would change in a contract, told by comparing it with the register."""

from typing import NamedTuple

from atr.procesos.electricidad import autoconsumo
from atr.procesos.electricidad.pedido import MINIMO_VITAL, Pedido
from maestras.models import PuntoSuministro


class Cambios(NamedTuple):
    tarifa: bool = False
    potencias: bool = False
    tension: bool = False
    # The power control, or who owns the meter.
    equipo: bool = False
    autoconsumo: bool = False
    # Its type, its end date or its main CUPS.
    modalidad: bool = False
    minimo_vital: bool = False

    @property
    def de_tarifa_o_potencia(self) -> bool:
        return self.tarifa or self.potencias

    @property
    def tocan_la_medida(self) -> bool:
        """Somebody has to set the meter, and confirm it."""
        return any(self._replace(modalidad=False))

    def necesitan_visita(self, *, con_telegestion: bool) -> bool:
        limitan = self.potencias or self.minimo_vital
        return self.tarifa or self.tension or self.equipo or (limitan and not con_telegestion)


NINGUNO = Cambios()


def comparar(pedido: Pedido, punto: PuntoSuministro | None) -> Cambios:
    """A term that the register lacks is learnt, not changed, unless the request says that it is a change."""
    if not pedido.modificacion or punto is None or (vigente := punto.contrato) is None:
        return NINGUNO
    terminos = pedido.terminos()

    def difiere(columna: str) -> bool:
        return terminos[columna] is not None and getattr(vigente, columna) not in ("", None, terminos[columna])

    def es_otro(pedido_: object, actual: object) -> bool:
        return bool(pedido_) and pedido_ != actual and (bool(actual) or pedido.es_tecnica)

    return Cambios(
        tarifa=es_otro(pedido.tarifa, vigente.tarifa),
        potencias=es_otro(pedido.potencias, vigente.vatios),
        tension=es_otro(pedido.tension, punto.tension) or (pedido.pide_otra_tension and not pedido.tension),
        equipo=difiere("control_potencia") or pedido.cambia_la_propiedad_del_equipo,
        autoconsumo=bool(autoconsumo.pedidos(pedido))
        and not autoconsumo.son_iguales(autoconsumo.resultantes(pedido, vigente), vigente.todos_los_autoconsumos),
        modalidad=difiere("tipo_contrato")
        or difiere("cups_principal")
        or pedido.fecha_finalizacion not in (None, vigente.fecha_finalizacion),
        minimo_vital=pedido.modificacion in MINIMO_VITAL,
    )
