"""What staff must judge before an A3, a C2 or an M1 is accepted, and the flags that several processes raise."""

from datetime import date
from typing import cast

from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import Aviso, Predicado, Revision, aviso
from atr.procesos.electricidad.comun import autoconsumo, terminos
from atr.procesos.electricidad.comun.pedido import ELECTRODEPENDENCIA, pedido_de
from atr.procesos.electricidad.comun.terminos import diferencias

POR_SEGUNDO_CAMBIO = "65"


def _cambio_reciente(s: Proceso) -> date | None:
    """The same holder's last change of tariff or power, if this is another within 12 months."""
    ultimo = vigente.fecha_cambio_potencia if (vigente := terminos.contrato_de_partida(s)) else None
    if ultimo is None or s.pedido.cambia_de_titular:
        return None
    pedidas, hoy = diferencias(s), s.fecha_recepcion
    reciente = (hoy.year - 1, hoy.month, hoy.day) < (ultimo.year, ultimo.month, ultimo.day)
    return ultimo if reciente and pedidas.de_tarifa_o_potencia and not pedidas.minimo_vital else None


def _texto_del_segundo_cambio(s: Proceso) -> str:
    return (
        f"El titular ya cambió de tarifa o potencia el {dia(cast(date, _cambio_reciente(s)))}, hace menos de 12 meses: "
        f"recházela con {POR_SEGUNDO_CAMBIO}, salvo que le ampare una excepción."
    )


def rechazo_propuesto(s: Proceso) -> str:
    return POR_SEGUNDO_CAMBIO if _cambio_reciente(s) else ""


def _es_tecnica_sin_decirlo(s: Proceso, t: Tramite) -> bool:
    if pedido_de(s).es_tecnica:
        return False
    pedidas = diferencias(s)
    return pedidas.tocan_la_medida and not (pedidas.minimo_vital or pedidas.autoconsumo)


def _con_documentos(codigo: str, que: str, cuando: Predicado) -> Revision:
    return Revision(cuando, Aviso(codigo, f"{que}: revise la documentación antes de aceptarla."))


def _de_clase(letra: str) -> Predicado:
    """Table 53."""
    return lambda s, t: pedido_de(s).clase_administrativa == letra


SEGUNDO_CAMBIO_EN_12_MESES = Revision(
    lambda s, t: _cambio_reciente(s) is not None, Aviso("segundo_cambio", _texto_del_segundo_cambio)
)
MINIMO_VITAL = Revision(
    lambda s, t: diferencias(s).minimo_vital,
    Aviso("minimo_vital", "Aplica o retira el suministro mínimo vital: compruebe que procede antes de aceptarla."),
)
TECNICA_SIN_DECIRLO = Revision(
    _es_tecnica_sin_decirlo,
    Aviso(
        "tecnica_sin_decirlo",
        "Dice ser solo administrativa, pero trae condiciones técnicas que no son las del contrato.",
    ),
)
ACUERDO_DE_REPARTO = _con_documentos(
    "acuerdo_de_reparto", "Cambia el acuerdo de reparto de un autoconsumo colectivo", _de_clase("R")
)
DATOS_DEL_AUTOCONSUMO = _con_documentos(
    "datos_del_autoconsumo", "Cambia datos administrativos del autoconsumo", _de_clase("U")
)
HIDROGENO = _con_documentos("hidrogeno", "Aporta documentación de hidrógeno renovable", _de_clase("G"))
OTRO_AUTOCONSUMO = _con_documentos("otro_autoconsumo", "Cambia el autoconsumo", lambda s, t: diferencias(s).autoconsumo)
OTRA_MODALIDAD = _con_documentos(
    "otra_modalidad",
    "Cambia el tipo de contrato, su fecha de fin o su CUPS principal",
    lambda s, t: diferencias(s).modalidad,
)


def _de_otro_punto(s: Proceso) -> list[str]:
    pedido = pedido_de(s)
    return (
        autoconsumo.de_otro_punto(pedido, terminos.contrato_de_partida(s), s.cups)
        if autoconsumo.pedidos(pedido)
        else []
    )


CAU_DE_OTRO_PUNTO = Revision(
    lambda s, t: bool(_de_otro_punto(s)),
    Aviso(
        "cau_de_otro_punto",
        lambda s: (
            f"El autoconsumo es individual, y su CAU, {', '.join(_de_otro_punto(s))}, es de otro punto: "
            "confírmelo con el comercializador antes de aceptarla."
        ),
    ),
)


def _que_sera_de_la_esencialidad(s: Proceso) -> str:
    if s.contrato.esencial == ELECTRODEPENDENCIA:
        return (
            "El suministro es esencial por electrodependencia, y el nuevo titular no la declara. Pregunte si esa "
            "persona sigue viviendo allí, e indique al activarla si el suministro sigue siendo esencial."
        )
    return (
        "El suministro es esencial, y el nuevo titular no lo declara. Compruebe si lo sigue siendo: "
        "al activarla se mantiene, salvo que indique otra cosa."
    )


@aviso(_que_sera_de_la_esencialidad)
def esencial_sin_declarar(s: Proceso, t: Tramite) -> bool:
    return terminos.calla_la_esencialidad(s)


@aviso("Se pide cambiar la propiedad del contador: al activar se pregunta de quién queda.")
def otro_dueno_del_contador(s: Proceso, t: Tramite) -> bool:
    return terminos.cambia_de_dueno_el_contador(s)


@aviso("La activación debe llevar la tecnología y el esquema de medida de cada generador: se piden al activar.")
def generador_incompleto(s: Proceso, t: Tramite) -> bool:
    return bool(autoconsumo.pedidos(pedido_de(s)) and terminos.falta_del_generador(s))
