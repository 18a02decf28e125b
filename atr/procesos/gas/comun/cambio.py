"""The steps of a gas switch. Each of the three says in its `Pedido` what else it changes."""

from datetime import UTC, date, timedelta
from typing import Any

from atr.flujos.campo import ConCampo
from atr.flujos.reconexion import cobrar_al_entrante
from atr.formatos.datos import Datos
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.gas.comun import al_registro, del_registro, medida, mensajes, productos
from atr.procesos.gas.comun.mensajes import ACEPTADA, NO_REALIZADA, REALIZADA, resultado
from atr.procesos.gas.comun.pedido import pedido_de
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto, NuevoContrato

# RD 1434/2002, art. 57.4.
PLAZO_DE_RECONEXION = timedelta(hours=48)
POR_REAPERTURA = "15"


# Dates


def segun_su_modo(s: ConCampo, t: Tramite) -> Prevision:
    """The next working day, the date asked for, the next 1st, 11th or 21st, or the point's next reading."""
    cuanto_antes = Prevision(t.calendario.sumar_habiles(t.hoy, 1), "cuanto antes", cuanto_antes=True, adelantable=True)
    return fechas.segun_el_modo(s.pedido.fecha, t.hoy, s.suministro.proxima_lectura, cuanto_antes)


def a_las_48_horas(s: ConCampo, t: Tramite, prevision: Prevision) -> Prevision:
    # Real hours, also across a change of clocks.
    reconexion = (t.ahora.astimezone(UTC) + PLAZO_DE_RECONEXION).astimezone(t.ahora.tzinfo).date()
    primero_posible = t.calendario.primer_habil_desde(reconexion)
    return prevision.no_antes_de(primero_posible, POR_REAPERTURA, "reconectar el punto lleva 48 horas")


# Steps


def nombrar_al_nuevo_titular(s: Proceso, t: Tramite) -> None:
    if "newdocumentnum" in (nuevo := pedido_de(s).nuevo_titular):
        s.nombrar(nuevo["newdocumentnum"], *s.pedido.nombre)


def anotar_la_nacionalidad(s: Proceso, t: Tramite) -> None:
    s.titular_nacionalidad = al_registro.nacionalidad(s.datos, s.contrato) or ""


def aceptacion_a_los_dos(s: ConCampo, t: Tramite) -> str:
    fecha, punto, contrato = s.fecha_prevista or t.hoy, s.suministro, s.contrato
    nuevos = productos.planear(s, fecha, contrato)
    productos.prometer(s, nuevos)
    sustituidos = productos.sustituidos(contrato, nuevos, fecha)
    heredados = [uno for uno in contrato.productos_en(fecha) if uno not in sustituidos]
    cambios = pedido_de(s).del_punto(punto) | productos.del_indefinido(nuevos)
    sin_aplicar = al_registro.sin_aplicar(pedido_de(s).sin_aplicar(punto))
    s.enviar(
        t,
        "A2",
        mensajes.aceptada(s, t),
        del_registro.del_acceso(punto, **cambios),
        del_registro.del_consumo(punto) | {"reqqd": cambios.get("caudal_diario") or punto.caudal_diario},
        productos.en_mensaje([*heredados, *nuevos], cambios),
        extrainfo=sin_aplicar,
    )
    s.enviar(t, "A2S", _del_cliente_saliente(s), foreseentransferdate=s.fecha_prevista)
    return frases(medida.guardar_la_del_cliente(s, t), sin_aplicar)


def anulacion_al_saliente(s: ConCampo, t: Tramite, anulacion: Proceso) -> None:
    if s.fecha_aceptacion:
        s.enviar(t, "A2S anulación", _del_cliente_saliente(s), resultado(t, ACEPTADA), annulmentreason=anulacion.tipo)


def rechazo_a_los_dos(
    s: ConCampo, t: Tramite, motivo: Motivo, texto: str, cierre: str, *, con: Datos | None = None
) -> None:
    mensajes.rechazo_en_campo(s, t, motivo, texto, cierre, con=con)
    contrato = s.suministro.contrato
    suyo = contrato if contrato and contrato.comercializador_id == s.saliente_id else None
    causa = resultado(t, NO_REALIZADA) | mensajes.causa(s, t, Motivo(motivo.codigo))
    s.enviar(t, "A4S", _del_cliente_saliente(s), causa, previousatrcode=del_registro.atrcode(suyo))


def activacion_a_los_dos(s: ConCampo, t: Tramite, fecha: date, **datos: Any) -> str:
    punto, del_saliente = s.suministro, _del_cliente_saliente(s)
    if s.contrato.titular_documento != s.titular_documento:
        # The contract that ends has had a new holder since the acceptance.
        del_saliente = del_registro.del_documento(s.contrato)
    reconexion = cobrar_al_entrante(t, s, fecha) if punto.suspendido else ""
    with productos.en_sus_fechas(s, fecha, datos) as retraso:
        toma = medida.tomar(s, t, fecha, datos)
    aplicado = t.aplicar(s, efecto_previsto(s, t, fecha).con(toma.medida(), medida.inspeccion(s, t, datos)))
    contrato, en_campo = s.contrato, bool(reconexion or s.trabajos_iniciados or s.fecha_visita)
    s.visitas += en_campo
    s.enviar(
        t,
        "A3",
        resultado(t, REALIZADA),
        del_registro.del_punto(punto),
        del_registro.del_contrato(contrato),
        del_registro.del_titular(contrato),
        del_registro.del_domicilio(contrato, punto),
        productos.en_mensaje(contrato.productos_en(fecha)),
        toma.en_mensaje(s, "A3", aplicado),
        mensajes.tipo_de_activacion(t, en_campo=en_campo, da_servicio=bool(reconexion)),
        transfereffectivedate=fecha,
        interventiondate=fecha if en_campo else None,
        visitnumber=s.visitas,
    )
    s.enviar(
        t,
        "A3S",
        del_saliente,
        toma.en_mensaje(s, "A3S", aplicado, al_saliente=True),
        transfereffectivedate=fecha,
        previousatrcode=del_registro.atrcode(aplicado.contrato_anterior),
    )
    return frases(str(toma), "Cambia el titular" if s.pedido.cambia_de_titular else "", reconexion, retraso)


def _del_cliente_saliente(s: ConCampo) -> Datos:
    """It gets its own customer's document: never the incoming retailer, the new holder or staff's text."""
    contrato = s.suministro.contrato
    # An earlier release accepted some without the nationality.
    if not s.titular_nacionalidad and contrato and contrato.titular_documento == s.titular_documento:
        s.titular_nacionalidad = al_registro.nacionalidad(s.datos, contrato) or ""
    return del_registro.del_documento(s)


def efecto_previsto(s: ConCampo, t: Tramite, fecha: date) -> Efecto:
    pedido, punto = pedido_de(s), s.suministro
    nuevos = productos.planear(s, fecha, s.contrato)
    if pedido.cambia_de_titular:
        nuevo = pedido.nuevo_titular
        titular = al_registro.identidad(nuevo, "new") | al_registro.contacto(nuevo, "new") | pedido.domicilio(punto)
        titular["titular_nacionalidad"] = al_registro.nacionalidad_del_nuevo(nuevo)
    else:
        nacionalidad = al_registro.nacionalidad(s.datos, s.contrato)
        titular = {"titular_tipo_persona": s.datos.get("titulartype"), "titular_nacionalidad": nacionalidad}
    del_punto = pedido.del_punto(punto) | productos.del_indefinido(nuevos)
    return Efecto(
        fecha=fecha,
        punto=del_punto | {"estado": EstadoPunto.EN_SERVICIO.value},
        nuevo_contrato=NuevoContrato(
            s.comercializador, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, s.codigo)
        ),
        nuevo_titular=pedido.cambia_de_titular,
        contrato=al_registro.clasificacion(s.datos) | titular,
        productos_que_terminan=productos.sustituidos(s.contrato, nuevos, fecha),
        productos=nuevos,
    )
