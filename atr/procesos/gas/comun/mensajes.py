"""The steps and the blocks that gas processes share. Each message's XSD picks the facts that it takes."""

from collections.abc import Sequence
from datetime import date

from atr.flujos import agenda
from atr.flujos.campo import ConCampo
from atr.flujos.derechos import Cobro
from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.gas.comun import del_registro, formularios, inspecciones
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import acortar

ACEPTADA, RECHAZADA, REALIZADA, NO_REALIZADA = "01", "05", "09", "13"
POR_CONCURRENCIA = "R83"
NUEVA_FECHA_PREVISTA = "060"
# Each names a day.
CONCIERTAN_VISITA = ("050", "910")
# `activationtype`
PUESTA_EN_SERVICIO, SIN_TRABAJO_DE_CAMPO = "001", "002"


# Blocks


def con_etiqueta(t: Tramite, campo: str, tabla: str, codigo: str) -> Datos:
    """A coded field and the description that gas sends beside it."""
    return {campo: codigo, f"{campo}desc": t.codigos.etiqueta(tabla, codigo)}


def resultado(t: Tramite, codigo: str) -> Datos:
    return con_etiqueta(t, "result", "resultado_gas", codigo)


def causa(s: Proceso, t: Tramite, motivo: Motivo) -> Datos:
    return {"resultreason": motivo.codigo, "resultreasondesc": acortar(s.describir(t, motivo))}


def aceptada(s: Proceso, t: Tramite) -> Datos:
    return resultado(t, ACEPTADA) | {"foreseentransferdate": s.fecha_prevista, "newmodeffectdate": s.motivo_fecha}


def tipo_de_activacion(t: Tramite, *, en_campo: bool, da_servicio: bool) -> Datos:
    """No code fits field work that puts nothing in service."""
    codigo = SIN_TRABAJO_DE_CAMPO if not en_campo else PUESTA_EN_SERVICIO if da_servicio else ""
    return con_etiqueta(t, "activationtype", "activacion_gas", codigo)


def de_los_derechos(cobro: Cobro) -> Datos:
    conceptos = [
        {
            "level": una.derecho.nivel,
            "code": una.derecho.concepto,
            "description": una.derecho.descripcion,
            "periodicity": una.derecho.periodicidad,
            "units": 1,
            "unitimport": una.importe,
            "import": una.importe,
        }
        for una in cobro.cobradas
    ]
    return {"conceptnumber": len(conceptos), "conceptlist": {"concept": conceptos}} if conceptos else {}


def es_su_punto(s: Proceso) -> bool:
    """Whether the contract in force is its retailer's. Another's is not told of."""
    contrato = s.suministro.contrato
    return contrato is not None and contrato.comercializador_id == s.agente_id


def del_contrato_que_sigue(s: Proceso) -> Datos:
    if not es_su_punto(s):
        return {}
    persona = s.datos.get("titulartype") or s.contrato.titular_tipo_persona
    return del_registro.de_la_clasificacion(s.contrato) | {"titulartype": persona}


# A2


def rechazo(s: Proceso, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
    s.enviar(t, "A2", resultado(t, RECHAZADA), causa(s, t, motivos[0]), extrainfo=texto)


# A25


def informacion(s: ConCampo, t: Tramite, motivo: str, texto: str, fecha: date | None) -> None:
    if motivo in CONCIERTAN_VISITA and fecha is None:
        falta = f"Falta el día de la visita (fecha): el motivo {motivo} lo comunica."
        raise ErrorDeNegocio(falta, codigo="sin_fecha", campo="fecha")
    visita = s.visita if motivo in CONCIERTAN_VISITA and fecha == s.fecha_visita else None
    s.enviar(
        t,
        "A25",
        con_etiqueta(t, "informationtype", "informacion_gas", motivo),
        # The XSD defines these two as when the information was generated.
        visitdate=t.hoy,
        visithour=t.ahora.time(),
        visitnumber=s.visitas,
        interventiondate=fecha,
        interventionhourfrom=visita and visita.desde,
        interventionhourto=visita and visita.hasta,
        interventiontype="03",
        extrainfo=texto,
    )
    inspecciones.recordar_la_anomalia(s, t, motivo)


def nueva_fecha(s: ConCampo, t: Tramite, fecha: date) -> None:
    informacion(s, t, NUEVA_FECHA_PREVISTA, f"Nueva fecha prevista: {dia(fecha)}", fecha)


def comunicacion(s: ConCampo, t: Tramite, motivo: str, texto: str, fecha: date | None) -> str:
    if motivo == NUEVA_FECHA_PREVISTA:
        if fecha is None:
            falta = f"Falta la nueva fecha prevista, que es lo que comunica el motivo {motivo} (fecha)."
            raise ErrorDeNegocio(falta, codigo="sin_fecha", campo="fecha")
        s.cambiar_fecha_prevista(t, fecha)
    elif fecha:
        agenda.exigir_fecha_cercana(t, fecha, s.obras_hasta)
    informacion(s, t, motivo, texto, fecha)
    return frases(t.codigos.rotulo("informacion_gas", motivo), f"Fecha: {dia(fecha)}" if fecha else "", texto)


# A4


def rechazo_en_campo(
    s: ConCampo, t: Tramite, motivo: Motivo, texto: str, cierre: str, *, con: Datos | None = None
) -> None:
    """`con` is what it says of the point, in place of the contract that stays."""
    s.enviar(
        t,
        "A4",
        resultado(t, NO_REALIZADA),
        causa(s, t, motivo),
        con_etiqueta(t, "closingtype", "cierre_gas", cierre or formularios.CIERRES.get(motivo.codigo, "")),
        del_contrato_que_sigue(s) if con is None else con,
        visitnumber=s.visitas,
        extrainfo=texto,
    )
    inspecciones.recordar_la_anomalia(s, t, motivo.codigo)


def por_concurrencia(s: ConCampo, otra: Proceso) -> Motivo:
    return Motivo(POR_CONCURRENCIA)
