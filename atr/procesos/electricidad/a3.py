"""A3: an electricity supply point without a contract gets one."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from atr.flujos import activacion, alta, cambio, derechos, reglas_de_fecha
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Entra, Habiles, Plazos, Sale, aviso, sin_avisar_a_nadie
from atr.nucleo.vigencia import Antes, Exige, Impide, comercializador_activo
from atr.procesos.electricidad.comun import (
    al_registro,
    certificado,
    del_registro,
    formularios,
    mensajes,
    reglas,
    revisiones,
    terminos,
)
from atr.procesos.electricidad.comun.concurrencia import TABLA
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.pedido import Pedido, nombrar_al_cliente, pedido_de
from maestras.herramientas.errores import FaltaDato
from maestras.models import EstadoPunto
from maestras.models.derechos import ALTA
from maestras.registro.aplicacion import Efecto, NuevoContrato


class PedidoDeAlta(Pedido):
    ES_ALTA = True


def _pide_otra_tension(s: Proceso) -> bool:
    if tension := pedido_de(s).tension:
        return s.punto is not None and tension != s.punto.tension
    return pedido_de(s).pide_otra_tension


class ActivarAlta(derechos.ConDerechos, formularios.ActivarElectricidad):
    @staticmethod
    def trabajo(s: Proceso) -> derechos.Trabajo:
        return derechos.Trabajo(ALTA, terminos.tarifa(s), max(terminos.potencias(s), default=0))

    @staticmethod
    def campos_del_caso(s: Proceso) -> list[str]:
        return formularios.lo_que_no_consta(s) + (["tension"] if _pide_otra_tension(s) else [])


# Checks and flags


@regla("El punto no tiene un contrato en vigor")
def sin_contrato(s: Proceso, t: Tramite) -> Veredicto:
    return not s.punto.contratado if s.punto else None


@regla("La instalación está disponible")
def instalacion_disponible(s: Proceso, t: Tramite) -> Veredicto:
    return not (s.punto.en_obras or s.punto.estado == EstadoPunto.NO_CONTRATABLE) if s.punto else None


@aviso("Se pide una tensión que no es la del punto: al activar se pregunta con cuál queda.")
def otra_tension(s: Proceso, t: Tramite) -> bool:
    return _pide_otra_tension(s)


@aviso("Da una provincia, un municipio o un código postal que no es el del punto: confirme el CUPS antes de ir.")
def otro_lugar(s: Proceso, t: Tramite) -> bool:
    distintas = pedido_de(s).diferencias_con_la_direccion(s.punto) if s.punto else []
    return not {"provincia", "municipio", "codigo_postal"}.isdisjoint(distintas)


# Dates


def limite_ordinario(s: Proceso, t: Tramite) -> date:
    """From its acceptance, 15 days in high voltage and 5 working days in low."""
    aceptacion = s.fecha_aceptacion or t.hoy
    return aceptacion + timedelta(days=15) if s.alta_tension else t.calendario.sumar_habiles(aceptacion, 5)


# Steps


def anotar_la_tension(s: Proceso, t: Tramite) -> None:
    s.alta_tension = terminos.es_alta_tension(s)


def aceptacion(s: Proceso, t: Tramite) -> None:
    contrato = {
        "CondicionesContractuales": pedido_de(s).condiciones,
        "TipoActivacionPrevista": mensajes.TRAS_ACTUACION_EN_CAMPO,
        "FechaActivacionPrevista": s.fecha_prevista,
    }
    s.enviar(t, "02", DatosAceptacion={"FechaAceptacion": t.hoy, "ActuacionCampo": True}, Contrato=contrato)


def _efecto(s: Proceso, fecha: date, datos: dict[str, Any]) -> Efecto:
    pedido, punto = pedido_de(s), s.suministro
    efecto = al_registro.efecto_de_lo_pedido(s, fecha, datos)
    efecto.nuevo_contrato, efecto.nuevo_titular = NuevoContrato(s.comercializador, s.codigo), True
    efecto.contrato = {**efecto.contrato, **pedido.identidad(), "bono_social": False}
    efecto.punto = {
        **efecto.punto,
        "estado": EstadoPunto.EN_SERVICIO,
        "codigo_pm": del_registro.codigo_del_punto_de_medida(punto),
        "fecha_alta_pm": punto.fecha_alta_pm or fecha,
    }
    return efecto


def puesta_en_vigor(s: Proceso, t: Tramite, fecha: date, **datos: Any) -> str:
    pedido = pedido_de(s)
    if _pide_otra_tension(s) and "tension" not in datos:
        raise FaltaDato("Se pide una tensión que no es la del punto: indique con cuál queda (tension).")
    # Step 05 has no place for them: the retailer learns of them in the invoice.
    cobro = derechos.cobrar(s, t, ActivarAlta.trabajo(s), fecha, datos)
    hecha = al_registro.aplicar(s, t, replace(_efecto(s, fecha, datos), derechos=cobro.cargos), datos)
    bono = pedido.bono_en_la_respuesta(s.contrato)
    s.enviar(
        t, "05", del_registro.contrato_activado(hecha, s.contrato, del_registro.LO_GANA, Fecha=fecha, BonoSocial=bono)
    )
    return frases(f"Contrato {s.codigo}", str(cobro))


@registrar
class A3(ConCampo):
    CODIGO, TITULO = "A3", "Alta de electricidad"
    FORMATO, PEDIDO = FORMATO, PedidoDeAlta
    EXCLUSIVA = INFORMA_DE_TODOS_LOS_FALLOS = ANTES_Y_DESPUES = True
    FORMULARIOS = {"activar": ActivarAlta}

    MENSAJES = {
        "01": Entra("Alta", "Solicitud"),
        "02": Sale("AceptacionAlta", "Respuesta"),
        "02 rechazo": Sale("Rechazo", "Respuesta"),
        "03": Sale("IncidenciasATRDistribuidor", "Incidencia"),
        "13": Entra("ContestacionIncidencia", "Respuesta a la incidencia"),
        "04": Sale("Rechazo", "Rechazo en campo"),
        "05": Sale("ActivacionAlta", "Activación"),
    }
    PASOS = Pasos(
        recibir=(nombrar_al_cliente,),
        anotar=(anotar_la_tension, certificado.anotar_si_amplia),
        aceptar=aceptacion,  # 02
        rechazar=mensajes.rechazo("02 rechazo"),
        abrir_incidencia=mensajes.incidencia("03"),
        rechazar_en_campo=mensajes.rechazo_en_campo("04"),
        activar=puesta_en_vigor,  # 05
        cerrar_sin_contrato=False,
        anular=sin_avisar_a_nadie,
    )
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("C3", reglas.emisor_con_garantias),
        ("01", comunes.cups_conocido),
        ("21", sin_contrato),
        *TABLA.comprobaciones("A3"),
        ("20", instalacion_disponible),
        ("36", reglas.cliente_valido),
        ("85", reglas_de_fecha.trae_la_fecha),
        ("46", reglas_de_fecha.no_es_retroactiva),
        ("C5", reglas_de_fecha.no_es_lejana),
        ("85", reglas.trae_el_cups_principal),
        ("08", reglas.temporal_con_fin),
        ("15", reglas.potencias_crecientes),
        ("17", reglas.tarifa_de_su_tension),
        ("52", reglas.tarifa_de_sus_potencias),
        ("D3", reglas.potencias_contratables),
        ("14", reglas.potencia_en_baja),
        ("A9", reglas.potencia_en_alta),
        ("H2", reglas.autoconsumo_coherente),
    )
    REVISIONES = (revisiones.CAU_DE_OTRO_PUNTO, certificado.POR_REVISAR)
    FECHAS = Fechas(prever=alta.tras_el_trabajo_de_campo(limite_ordinario), al_fijar=(alta.prometer_solo_la_pedida,))
    PLAZOS = Plazos(
        responder=Habiles(5),
        activar=alta.o_la_prometida_si_es_posterior(limite_ordinario),
        tope_del_personal=alta.o_la_prometida_si_es_posterior(limite_ordinario),
        habiles_para_notificar=1,
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Impide(comercializador_activo),
        Impide(cambio.con_garantias),
        Impide(alta.sin_contrato),
        Impide(alta.contratable),
        Impide(certificado.potencia_admisible),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        revisiones.generador_incompleto,
        revisiones.otro_dueno_del_contador,
        otra_tension,
        otro_lugar,
    )

    class Meta(MetaProceso):
        pass

    def efecto_previsto(self, t: Tramite, fecha: date) -> Efecto:
        return _efecto(self, fecha, {})
