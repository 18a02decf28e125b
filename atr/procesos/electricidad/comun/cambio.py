"""The checks and steps of an electricity switch: C1 and C2."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from atr.flujos.cese import Cese
from atr.flujos.reconexion import cobrar_al_entrante, con_deuda
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.proceso import Proceso, Tramite
from atr.nucleo.tablas import aviso
from atr.procesos.electricidad.comun import al_registro, consumidor, del_registro, en_vigor, mensajes
from atr.procesos.electricidad.comun.pedido import TRASPASO, pedido_de
from atr.procesos.electricidad.comun.reglas import con_contrato
from maestras.registro.aplicacion import Efecto


def fila(s: Proceso) -> str:
    return s.CODIGO if s.pedido.acepta_impagos else f"{s.CODIGO} N"


# Checks and flags


@con_contrato
@regla("Si el titular tiene el bono social, el comercializador lo asume")
def asume_el_bono(s: Proceso, t: Tramite) -> Veredicto:
    if s.pedido.cambia_de_titular:
        return None
    return pedido_de(s).acepta_el_bono or not del_registro.tiene_bono_social(s.contrato)


@con_contrato
@regla("El punto no está cortado por la distribuidora")
def sin_cortar(s: Proceso, t: Tramite) -> Veredicto:
    return not s.suministro.cortado


@con_contrato
@regla("Si el punto está suspendido por impago, el comercializador lo asume")
def asume_el_impago(s: Proceso, t: Tramite) -> Veredicto:
    return s.pedido.acepta_impagos or not con_deuda(s, t)


@regla("No ha salido ya la cuadrilla de una baja")
def sin_baja_en_campo(s: Proceso, t: Tramite) -> Veredicto:
    bajas = (otra for otra in t.en_curso(s) if isinstance(otra, Cese) and not otra.solo_suspende)
    return not any(baja.trabajos_iniciados for baja in bajas)


@aviso("El titular tiene el bono social, y el comercializador pidió no asumirlo en ese caso.")
def bono_no_asumido(s: Proceso, t: Tramite) -> bool:
    con_bono = bool(s.punto and s.punto.contrato and s.punto.contrato.bono_social)
    return con_bono and not (pedido_de(s).acepta_el_bono or s.pedido.cambia_de_titular)


# Steps


def aceptacion_a_los_dos(s: Proceso, t: Tramite) -> None:
    en_vigor.enviar_aceptacion(
        s,
        t,
        PotenciaActual=max(s.contrato.vatios, default=None),
        FechaUltimaLecturaFirme=del_registro.ultima_lectura_real(s.suministro, t.hoy),
        BonoSocial=pedido_de(s).bono_en_la_respuesta(None),
    )
    s.enviar(
        t, "11", FechaActivacionPrevista=s.fecha_prevista, IndBonoSocial=del_registro.tiene_bono_social(s.contrato)
    )
    consumidor.avisar_de_la_aceptacion(s, t)


def rechazo_a_los_dos(s: Proceso, t: Tramite, motivo: Motivo, texto: str, cierre: str) -> None:
    s.enviar(t, "04", mensajes.rechazos(s, t, [motivo], texto))
    s.enviar(t, "12", FechaRechazo=t.hoy)
    consumidor.avisar_del_fallo(s, t)


def efecto(s: Proceso, fecha: date, campos: Mapping[str, Any]) -> Efecto:
    efecto, pedido = al_registro.efecto_en_vigor(s, fecha, campos, reconecta=s.suministro.suspendido), pedido_de(s)
    efecto.contrato = {**efecto.contrato, "bono_social": bool(pedido.bono_social)}
    # A new holder's own contract takes the request's code, so the last must have another.
    efecto.codigo_si_falta = f"9{s.codigo}" if pedido.clase_administrativa == TRASPASO else s.codigo
    return efecto


def activacion_a_los_dos(s: Proceso, t: Tramite, fecha: date, **datos: Any) -> str:
    anterior, reconecta = s.contrato, s.suministro.suspendido
    hecha = en_vigor.activar(s, t, efecto(s, fecha, datos), datos, del_registro.LO_GANA)
    fin = {"FechaActivacion": fecha - timedelta(days=1), "IndBonoSocial": del_registro.tiene_bono_social(anterior)}
    s.enviar(t, "06", del_registro.contrato_y_medida(hecha, anterior, del_registro.LO_PIERDE), DatosNotificacion=fin)
    reconexion = cobrar_al_entrante(t, s, fecha) if reconecta else ""
    return frases(f"Contrato {s.contrato.codigo}", del_registro.sin_lectura_de_cierre(hecha), reconexion)


def anulacion_al_saliente(s: Proceso, t: Tramite, anulacion: Proceso) -> None:
    """Until it is accepted, neither the outgoing retailer nor the consumer has heard of it."""
    if s.fecha_aceptacion:
        s.enviar(t, "10", FechaAceptacion=t.hoy)
        consumidor.avisar_de_la_anulacion(s, t)
