"""Entries for the tables of C1, C2 and M1, which change the retailer, holder or terms of a contract in force."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from atr.flujos import prioridad
from atr.flujos.activacion import TRAS_ACEPTAR, dia_prometido
from atr.flujos.campo import ConCampo
from atr.nucleo import fechas, tablas
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.electricidad.comun import al_registro, del_registro, mensajes, tarifas, terminos
from atr.procesos.electricidad.comun.del_registro import Activacion
from atr.procesos.electricidad.comun.pedido import BIMESTRAL, MENSUAL, PERIODICIDAD, TRASPASO, pedido_de
from atr.procesos.electricidad.comun.terminos import diferencias
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.registro.aplicacion import Efecto

# Short names for the two letters of `tipo`: tables 7 and 53.
_TECNICAS = {"N": "cambio técnico", "A": "cambio técnico", "M": "mínimo vital", "B": "fin del mínimo vital"}
_ADMINISTRATIVAS = {
    "T": "traspaso",
    "S": "subrogación",
    "A": "datos administrativos",
    "C": "corrección del titular",
    "D": "otro documento",
    "F": "fecha de fin",
    "P": "periodicidad",
    "R": "acuerdo de reparto",
    "U": "datos del autoconsumo",
    "G": "hidrógeno renovable",
}
_TERMINADO = (
    "El contrato es temporal, y para esa fecha ya ha terminado: corrija su fin (contrato_hasta), "
    "o rechace la solicitud con 08."
)


def anotar_el_tipo(s: Proceso, t: Tramite) -> None:
    s.tipo = pedido_de(s).modificacion + pedido_de(s).clase_administrativa


def rotulo(tipo: str) -> str:
    return " y ".join(filter(None, (_ADMINISTRATIVAS.get(tipo[1:]), _TECNICAS.get(tipo[:1])))).capitalize()


# Field work


def debe_reconectar(s: Proceso) -> bool:
    """A debt stays behind with the outgoing retailer, or with the holder of a contract that is transferred."""
    if s.punto is None or not s.punto.suspendido:
        return False
    return s.FAMILIA == prioridad.CAMBIO or pedido_de(s).clase_administrativa == TRASPASO


def necesita_campo(s: Proceso, t: Tramite) -> bool:
    if debe_reconectar(s):
        return True
    if not any(pedidas := diferencias(s)):
        return False
    remota = del_registro.con_telegestion(s.suministro, s.contrato, t.distribuidora)
    return pedidas.necesitan_visita(con_telegestion=remota)


def toca_la_medida(s: Proceso, t: Tramite) -> bool:
    return diferencias(s).tocan_la_medida


def toca_la_medida_en_campo(s: Proceso, t: Tramite) -> bool:
    """Listed before the flags, which must not hide from the crews that they have to go."""
    return toca_la_medida(s, t) and necesita_campo(s, t)


def conservar_el_plazo_de_campo(s: Proceso, t: Tramite) -> None:
    """A limit that field work has given is not taken back when the point stops needing it."""
    if s.estado in TRAS_ACEPTAR and necesita_campo(s, t):
        s.con_campo = True


# Dates


class CuantoAntes(NamedTuple):
    """The two limits to activate "as soon as possible", and the dates that follow from them."""

    sin_campo: tablas.Limite
    con_campo: tablas.Limite

    def prever(self, s: Proceso, t: Tramite) -> Prevision:
        cuanto_antes, pedida = self.sin_visita(s, t), s.pedido.fecha
        if not necesita_campo(s, t):
            return fechas.segun_el_modo(pedida, t.hoy, s.suministro.proxima_lectura, cuanto_antes)
        visita = self._dia_de_campo(s, t)
        if pedida.fecha and pedida.fecha >= t.hoy:
            fija = Prevision(pedida.fecha, "es la fecha fija solicitada")
            return fija.no_antes_de(visita, "", "el trabajo de campo no llega a la fecha solicitada")
        return replace(cuanto_antes, fecha=visita, porque="cuanto antes, con trabajo de campo")

    def sin_visita(self, s: Proceso, t: Tramite) -> Prevision:
        siguiente, limite = t.calendario.sumar_habiles(s.fecha_recepcion, 1), self.sin_campo(s, t)
        porque = "el siguiente día hábil" if siguiente <= limite else "el último día de su plazo"
        fecha = max(min(siguiente, limite), t.hoy)
        return Prevision(fecha, f"cuanto antes, {porque}", cuanto_antes=True, adelantable=True)

    def con_reconexion(self, s: Proceso, t: Tramite, prevision: Prevision) -> Prevision:
        return prevision.no_antes_de(self._dia_de_campo(s, t), "", "hay que reconectar el punto")

    def _dia_de_campo(self, s: Proceso, t: Tramite) -> date:
        """The field lead time, which gives way to the limit while that can still be met."""
        visita, limite = t.calendario.sumar_habiles(t.hoy, t.distribuidora.dias_de_campo), self.con_campo(s, t)
        return min(visita, limite) if limite >= t.hoy else visita

    def o_la_prometida(self, s: Proceso, t: Tramite) -> date:
        """The limit of one that is accepted."""
        return s.fecha_comprometida or (self.con_campo if s.con_campo or necesita_campo(s, t) else self.sin_campo)(s, t)

    def o_la_pedida(self, s: Proceso, t: Tramite) -> date | None:
        """The limit that it would have if it were accepted, by which it must be answered too."""
        if s.punto is None:
            return None
        pedida, con_campo = s.pedido.fecha, necesita_campo(s, t)
        prometida = s.punto.proxima_lectura if pedida.modo is Modo.CICLO_DE_LECTURA else pedida.fecha
        if prometida and prometida >= s.fecha_recepcion and not (con_campo and pedida.fecha is None):
            return prometida
        return (self.con_campo if con_campo else self.sin_campo)(s, t)


def dia_prometido_salvo_con_contador(s: ConCampo, hoy: date) -> date:
    """A meter is set on the day that somebody sets it."""
    return hoy if diferencias(s).tocan_la_medida else dia_prometido(s, hoy)


# A temporary contract that has ended


def contrato_sin_terminar(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """Its data may still be mended, but it is not handed on, or given other terms, past its end."""
    vigente, pedido = terminos.contrato_de_partida(s), pedido_de(s)
    if vigente is None or vigente.tipo_contrato not in tarifas.CONTRATOS_TEMPORALES or pedido.fecha_finalizacion:
        return None
    if pedido.contrato.get("TipoContratoATR", vigente.tipo_contrato) != vigente.tipo_contrato:
        return None
    terminado = vigente.fecha_finalizacion is not None and vigente.fecha_finalizacion <= fecha
    de_otro = s.agente_id != vigente.comercializador_id or pedido.cambia_de_titular
    return _TERMINADO if terminado and (de_otro or toca_la_medida(s, t)) else None


# Billing


def pide_bimestral_con_telegestion(s: Proceso, t: Tramite, telegestion: str | None = None) -> bool:
    """A meter that is remotely managed is billed monthly. `telegestion` is the one that staff give on activating."""
    pedido = pedido_de(s)
    if pedido.periodicidad != BIMESTRAL or not (s.punto and s.punto.contrato):
        return False
    es_un_cambio = pedido.clase_administrativa == PERIODICIDAD or s.punto.periodicidad_facturacion != BIMESTRAL
    telegestion = telegestion or del_registro.telegestion(s.punto, s.contrato, t.distribuidora)
    return es_un_cambio and telegestion in del_registro.CON_TELEGESTION


def facturacion_mensual(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if pide_bimestral_con_telegestion(s, t):
        return "Pide facturación bimestral, y el contador tiene telegestión: si la activa, queda con la mensual."
    return None


# 02 and 05


def enviar_aceptacion(s: Proceso, t: Tramite, **datos: Any) -> None:
    """`datos` are what it says besides the date and the field work."""
    pedido, con_campo = pedido_de(s), necesita_campo(s, t)
    if pedido.contrato:
        control = pedido.condiciones.get("ModoControlPotencia") or s.contrato.control_potencia
        tipo = pedido.contrato["TipoContratoATR"]
        contrato = del_registro.terminos(tipo, terminos.tarifa(s), terminos.potencias(s), control)
    else:
        contrato = del_registro.terminos_de(s.contrato)
    contrato["TipoActivacionPrevista"] = s.motivo_fecha or _tipo_de_activacion(s, con_campo)
    contrato["FechaActivacionPrevista"] = s.fecha_retroactiva or s.fecha_prevista
    s.enviar(
        t, "02", DatosAceptacion={"FechaAceptacion": t.hoy, "ActuacionCampo": con_campo} | datos, Contrato=contrato
    )


def _tipo_de_activacion(s: Proceso, con_campo: bool) -> str:
    if con_campo:
        return mensajes.TRAS_ACTUACION_EN_CAMPO
    if s.fecha_retroactiva:
        return mensajes.A_FECHA_FIJA if s.fecha_retroactiva == s.pedido.fecha.fecha else mensajes.EN_CICLO
    if s.fecha_comprometida is None:
        return mensajes.CUANTO_ANTES
    return mensajes.EN_CICLO if s.pedido.fecha.modo is Modo.CICLO_DE_LECTURA else mensajes.A_FECHA_FIJA


def activar(s: Proceso, t: Tramite, efecto: Efecto, campos: Mapping[str, Any], movimiento: str) -> Activacion:
    """Change the register, and send step 05."""
    _exigir_lo_que_no_dice(s, campos)
    efecto.punto = {**efecto.punto, "fecha_alta_pm": al_registro.alta_del_punto_de_medida(s)}
    if pide_bimestral_con_telegestion(s, t, campos.get("telegestion")):
        efecto.punto = {**efecto.punto, "periodicidad_facturacion": MENSUAL}
    hecha = al_registro.aplicar(s, t, efecto, campos)
    bono = pedido_de(s).bono_en_la_respuesta(s.contrato)
    s.enviar(t, "05", del_registro.contrato_activado(hecha, s.contrato, movimiento, Fecha=hecha.fecha, BonoSocial=bono))
    return hecha


def _exigir_lo_que_no_dice(s: Proceso, campos: Mapping[str, Any]) -> None:
    if diferencias(s).tension and not (pedido_de(s).tension or "tension" in campos):
        raise FaltaDato("Se pide otra tensión, sin decir cuál: indique con cuál queda el punto (tension).")
    dadas = [campos[campo] for campo in al_registro.LAS_DOS_POTENCIAS if campo in campos]
    if terminos.falta_decir_las_potencias(s) and not tarifas.admite(terminos.tarifa(s), dadas):
        raise FaltaDato("Indique las potencias con las que queda el contrato (potencia_p1, potencia_p2).")
    if not all(map(tarifas.es_contratable, dadas)):
        raise ErrorDeNegocio("Cada potencia debe ser normalizada o múltiplo de 100 W (potencia_p1, potencia_p2).")
