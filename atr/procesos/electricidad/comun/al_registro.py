"""How an activation reaches the register."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from atr.formatos.datos import Datos, primero
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.electricidad.comun import autoconsumo, certificado, del_registro, medida, tarifas, terminos
from atr.procesos.electricidad.comun.del_registro import Activacion
from atr.procesos.electricidad.comun.pedido import (
    DEL_NOMBRE,
    ELECTRODEPENDENCIA,
    NUEVO_DOCUMENTO,
    TRASPASO,
    Columnas,
    pedido_de,
    persona_de_contacto,
)
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import EstadoPunto, Lectura
from maestras.models.contratos import columnas_de_potencia
from maestras.models.medida import PRINCIPAL
from maestras.registro import vecinas
from maestras.registro.aplicacion import Efecto, NuevoContrato
from maestras.registro.frases import sin_nombres

DE_LA_MEDIDA = ("telegestion", "modo_lectura")
LAS_DOS_POTENCIAS = ("potencia_p1", "potencia_p2")


def efecto_de_lo_pedido(s: Proceso, fecha: date, campos: Mapping[str, Any]) -> Efecto:
    """All that the request says, less the meter. Each process adds what it does to the contract."""
    pedido, punto, vigente = pedido_de(s), s.suministro, terminos.contrato_de_partida(s)
    contrato = pedido.contactos() | pedido.domicilio() | pedido.terminos()
    if contacto := _ultimo_contacto(s):
        contrato |= persona_de_contacto(contacto, vigente)
    contrato |= pedido.esencialidad(vigente, fecha) | columnas_de_potencia(pedido.potencias)
    vaciar = [columna for columna, vatios in columnas_de_potencia(terminos.potencias(s)).items() if vatios is None]
    if vigente and pedido.contrato and vigente.tipo_contrato not in ("", pedido.contrato["TipoContratoATR"]):
        vaciar += ["fecha_finalizacion", "cups_principal"]
    autoconsumos = autoconsumo.resultantes(pedido, vigente)
    autoconsumo.completar(autoconsumos, campos)
    siguen = vigente is not None and autoconsumo.son_iguales(autoconsumos, vigente.todos_los_autoconsumos)
    if not (autoconsumos or siguen):
        contrato["tipo_cups"] = ""
    return Efecto(
        fecha=fecha,
        punto=pedido.del_punto(punto) | _de_la_instalacion(s, campos),
        contrato=contrato,
        vaciar=vaciar,
        autoconsumos=None if siguen else autoconsumos,
    )


def _ultimo_contacto(s: Proceso) -> Datos | None:
    """One that comes in the answer to an incidence corrects the request's."""
    respuestas = s.seguimientos.order_by("-pk").values_list("datos", flat=True) if s.visitas else ()
    dados = (primero(datos, "Contacto") for datos in (*respuestas, pedido_de(s).contrato))
    return next(filter(None, dados), None)


def _de_la_instalacion(s: Proceso, campos: Mapping[str, Any]) -> Columnas:
    columnas = {columna: campos.get(columna) for columna in DE_LA_MEDIDA}
    columnas["tension"] = campos.get("tension") or pedido_de(s).tension or None
    columnas["potencia_maxima"] = certificado.nueva_maxima(s)
    # If the measuring point's type was the one for the old powers, it becomes the one for the new.
    if (vigente := terminos.contrato_de_partida(s)) and vigente.vatios:
        seguia = s.suministro.tipo_punto_medida == tarifas.tipo_de_punto_de_medida(vigente.vatios)
        columnas["tipo_punto_medida"] = tarifas.tipo_de_punto_de_medida(terminos.potencias(s)) if seguia else None
    return columnas


def efecto_en_vigor(s: Proceso, fecha: date, campos: Mapping[str, Any], *, reconecta: bool) -> Efecto:
    """On a contract in force: its retailer, its holder and its terms."""
    efecto, pedido, pedidas = efecto_de_lo_pedido(s, fecha, campos), pedido_de(s), terminos.diferencias(s)
    punto, vigente = s.suministro, s.contrato
    contrato = {**efecto.contrato, "bono_social": pedido.bono_social}
    if pedido.cambia_de_titular:
        efecto.nuevo_titular = True
        contrato |= pedido.identidad() | {"bono_social": bool(pedido.bono_social)}
        if campos.get("esencial", vigente.esencial) != vigente.esencial:
            contrato |= {"esencial": campos["esencial"], "fecha_esencial": fecha}
    elif pedido.corrige_al_titular:
        contrato |= pedido.identidad()
        if pedido.clase_administrativa == NUEVO_DOCUMENTO:
            contrato |= dict.fromkeys(DEL_NOMBRE)
    if pedidas.de_tarifa_o_potencia and not pedidas.minimo_vital:
        contrato["fecha_cambio_potencia"] = fecha
    efecto.contrato = contrato | {campo: campos[campo] for campo in LAS_DOS_POTENCIAS if campo in campos}
    if reconecta:
        reconectado = {"con_impago": False} if punto.cortado else {"estado": EstadoPunto.EN_SERVICIO}
        efecto.punto = {**efecto.punto, **reconectado}
    # The register keeps a row for each retailer, holder and self-consumption, even under one code.
    if s.agente_id != vigente.comercializador_id or pedido.cambia_de_titular or efecto.autoconsumos is not None:
        codigo = "" if pedido.clase_administrativa == TRASPASO else vigente.codigo
        efecto.nuevo_contrato = NuevoContrato(s.comercializador, codigo or s.codigo)
    elif not vigente.codigo:
        efecto.contrato = {**efecto.contrato, "codigo": s.codigo}
    return efecto


def alta_del_punto_de_medida(s: Proceso) -> date:
    """Stored before the contract's row ends, or the next row's start would pass for it."""
    if (alta := s.suministro.fecha_alta_pm or s.contrato.desde) is None:
        raise FaltaDato("No consta desde cuándo existe el punto de medida (fecha_alta_pm o contrato_desde).")
    return alta


def efecto_de_cese(s: Proceso, fecha: date, **del_punto: object) -> Efecto:
    """For a contract that ends or is cut. It is given a code if it has none."""
    return Efecto(
        fecha=fecha, punto={"fecha_alta_pm": alta_del_punto_de_medida(s), **del_punto}, codigo_si_falta=s.codigo
    )


def efecto_de_baja(s: Proceso, fecha: date) -> Efecto:
    return replace(efecto_de_cese(s, fecha, estado=EstadoPunto.BAJA.value, con_impago=False), fin_del_contrato=True)


def aplicar(s: Proceso, t: Tramite, efecto: Efecto, campos: Mapping[str, Any]) -> Activacion:
    """Change the register, with the meters and readings of the day."""
    punto, anterior = s.suministro, terminos.contrato_de_partida(s)
    _comprobar_condiciones(s, efecto, campos)
    tecleado = medida.Tecleado(campos, efecto.fecha, terminos.tarifa(s))
    medidas = {posicion: medida.medida_de(s, t, tecleado, posicion) for posicion in medida.SUFIJOS}
    enviadas = [una for suya in medidas.values() for una in (*suya.lecturas, *suya.lecturas_del_retirado)]
    _anotar_las_que_no_se_envian(s, t, efecto.fecha, enviadas)
    efecto.medida, efecto.otras_medidas = medidas.pop(PRINCIPAL), medidas
    tarifa, habia, tipo = anterior.tarifa if anterior else "", punto.contadores_instalados, punto.tipo_punto_medida
    t.aplicar(s, efecto)
    montados = [uno for uno in punto.contadores_instalados if uno.desde and not any(uno is otro for otro in habia)]
    retirados = [uno for uno in habia if uno.hasta]
    return Activacion(
        s.identificador, punto, t.distribuidora, efecto.fecha, anterior, tarifa, montados, retirados, tipo
    )


def aplicar_sin_medida(s: Proceso, t: Tramite, efecto: Efecto) -> Activacion:
    """For an activation in which no meter is touched."""
    contrato = s.contrato
    _anotar_las_que_no_se_envian(s, t, efecto.fecha)
    t.aplicar(s, efecto)
    return Activacion(s.identificador, s.suministro, t.distribuidora, efecto.fecha, contrato, contrato.tarifa)


def _anotar_las_que_no_se_envian(s: Proceso, t: Tramite, fecha: date, enviadas: Sequence[Lectura] = ()) -> None:
    """An activation never waits for a reading, so it goes without a stored one that is incomplete."""
    punto, magnitudes = s.suministro, {una.magnitud for una in enviadas}
    for contador in punto.contadores_del(fecha):
        ultimas = {una.magnitud: una for una in vecinas.del_dia(punto, contador, fecha)}
        for magnitud, lectura in ultimas.items():
            if magnitud not in magnitudes and (defecto := del_registro.defecto_de(lectura, punto, contador)):
                detalle = f"La de {magnitud} del {dia(fecha)}. {sin_nombres(defecto)}"
                t.anotar(s, "omitir_lectura", "Lectura guardada que no se envía", detalle)


def _comprobar_condiciones(s: Proceso, efecto: Efecto, campos: Mapping[str, Any]) -> None:
    if (fin := pedido_de(s).fecha_finalizacion) and fin <= efecto.fecha:
        raise ErrorDeNegocio(f"El contrato pedido terminaba el {dia(fin)}: rechace la solicitud en campo con 08.")
    if terminos.cambia_de_dueno_el_contador(s) and "contador_propiedad" not in campos:
        raise FaltaDato("Se pide cambiar la propiedad del contador: indique de quién queda (contador_propiedad).")
    # Life support is a person's, so it is not inherited. But that person may still live there.
    if terminos.calla_la_esencialidad(s) and s.contrato.esencial == ELECTRODEPENDENCIA and "esencial" not in campos:
        raise FaltaDato("Consta una persona electrodependiente: indique cómo queda con el nuevo titular (esencial).")
    tension = campos.get("tension")
    if tension and (tension in tarifas.ALTA_TENSION) != tarifas.es_de_alta_tension(terminos.tarifa(s)):
        raise ErrorDeNegocio("La tarifa no vale para esa tensión: revísela, o rechace la solicitud con 17.")
