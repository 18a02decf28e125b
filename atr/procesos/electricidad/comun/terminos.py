"""The terms that a request leaves in force, and how they differ from the register's."""

from typing import NamedTuple

from atr.nucleo.proceso import Proceso
from atr.procesos.electricidad.comun import autoconsumo, tarifas
from atr.procesos.electricidad.comun.pedido import MINIMO_VITAL, pedido_de
from maestras.herramientas.errores import FaltaDato
from maestras.models import Contrato


def contrato_de_partida(s: Proceso) -> Contrato | None:
    """The contract that it works on."""
    return s.punto.contrato if s.punto and not pedido_de(s).ES_ALTA else None


def potencias(s: Proceso) -> list[int]:
    return pedido_de(s).potencias or (vigente.vatios if (vigente := contrato_de_partida(s)) else [])


def tarifa(s: Proceso) -> str:
    return pedido_de(s).tarifa or (vigente.tarifa if (vigente := contrato_de_partida(s)) else "")


def es_alta_tension(s: Proceso) -> bool:
    tension = pedido_de(s).tension or s.suministro.tension
    if tension in ("", tarifas.TENSION_OBSOLETA):
        raise FaltaDato("No consta la tensión del punto (tension).", campo="tension")
    return tension in tarifas.ALTA_TENSION


def pide_condiciones(s: Proceso) -> bool:
    """Whether it asks for a tariff, powers or voltage that the register does not have yet, blanks included."""
    pedido, vigente = pedido_de(s), contrato_de_partida(s)
    if not pedido.tarifa or vigente is None:
        return pedido.ES_ALTA
    return (pedido.tarifa, pedido.potencias) != (vigente.tarifa, vigente.vatios) or diferencias(s).tension


def falta_decir_las_potencias(s: Proceso) -> bool:
    return diferencias(s).minimo_vital and not pedido_de(s).potencias


def calla_la_esencialidad(s: Proceso) -> bool:
    """Whether it gives an essential supply a new holder, and does not say that it stays so, or that it does not."""
    pedido = pedido_de(s)
    vigente = contrato_de_partida(s) if pedido.cambia_de_titular and not pedido.esencial else None
    return vigente is not None and vigente.es_esencial


def cambia_de_dueno_el_contador(s: Proceso) -> bool:
    """An alta need not tell of any meter, so there it counts only if the register has one."""
    pedido = pedido_de(s)
    return pedido.cambia_la_propiedad_del_equipo and (not pedido.ES_ALTA or bool(s.punto and s.punto.contador))


def falta_del_generador(s: Proceso) -> list[str]:
    """The fields of the activation's form."""
    return autoconsumo.por_completar(autoconsumo.resultantes(pedido_de(s), contrato_de_partida(s)))


class Diferencias(NamedTuple):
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


NINGUNA = Diferencias()


def diferencias(s: Proceso) -> Diferencias:
    """A term that the register lacks is learnt, not changed, unless the request says that it is a change."""
    pedido = pedido_de(s)
    if not pedido.modificacion or (punto := s.punto) is None or (vigente := punto.contrato) is None:
        return NINGUNA
    terminos = pedido.terminos()

    def difiere(columna: str) -> bool:
        return terminos[columna] is not None and getattr(vigente, columna) not in ("", None, terminos[columna])

    def es_otro(pedido_: object, actual: object) -> bool:
        return bool(pedido_) and pedido_ != actual and (bool(actual) or pedido.es_tecnica)

    return Diferencias(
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
