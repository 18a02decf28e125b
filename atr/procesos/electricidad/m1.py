"""M1: the current retailer changes an electricity contract's holder, data or terms."""

from dataclasses import replace
from datetime import date
from typing import Any

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import TRAS_ACEPTAR, Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.models import Espera
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import Aviso, Entra, Habiles, Naturales, Plazos, Reacciones, Revision, Sale, sin_avisar_a_nadie
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.electricidad.comun import (
    al_registro,
    certificado,
    del_registro,
    en_vigor,
    formularios,
    mensajes,
    reglas,
    revisiones,
    subrogacion,
    tarifas,
    terminos,
)
from atr.procesos.electricidad.comun.concurrencia import TABLA
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.pedido import Pedido, nombrar_al_cliente, pedido_de
from atr.procesos.electricidad.comun.reglas import con_contrato
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import Efecto
from maestras.tablas.codigos import Codigos

# Checks and flags


@con_contrato
@regla("El punto no está suspendido por impago, o cambia de titular")
def sin_suspender(s: Proceso, t: Tramite) -> Veredicto:
    return s.pedido.cambia_de_titular or not s.suministro.suspendido


@con_contrato
@regla("La modificación técnica cambia algo")
def cambia_algo(s: Proceso, t: Tramite) -> Veredicto:
    pedido = pedido_de(s)
    if not (pedido.es_tecnica and pedido.contrato):
        return None
    if any(terminos.diferencias(s)):
        return True
    pedidos = pedido.terminos()
    for columna in ("control_potencia", "tipo_contrato", "cups_principal"):
        if pedidos[columna] and not getattr(s.contrato, columna):
            raise FaltaDato(f"No se sabe si cambia algo, porque falta un dato del contrato ({columna}).")
    return False


@con_contrato
@regla("No pide facturación bimestral para un contador con telegestión")
def periodicidad_posible(s: Proceso, t: Tramite) -> Veredicto:
    return not en_vigor.pide_bimestral_con_telegestion(s, t) if pedido_de(s).periodicidad else None


PUNTO_CORTADO = Revision(
    lambda s, t: s.suministro.cortado,
    Aviso(
        "punto_cortado", "El punto está cortado por la distribuidora: si eso impide la modificación, recházela con A2."
    ),
)


# Dates (RD 88/2026 art. 38.6)


def sin_campo(s: Proceso, t: Tramite) -> date:
    """The law gives a change on paper no limit of its own: that of its answer serves."""
    return Naturales(3)(s, t) if en_vigor.toca_la_medida(s, t) else Habiles(5)(s, t)


def con_campo(s: Proceso, t: Tramite) -> date:
    en_alta_tension = (pedido_de(s).tension or s.suministro.tension) in tarifas.ALTA_TENSION
    return Habiles(10)(s, t) if en_alta_tension else Habiles(5)(s, t)


CUANTO_ANTES = en_vigor.CuantoAntes(sin_campo, con_campo)


def sin_adelantar_una_reconexion(s: Proceso, t: Tramite, prevision: Prevision) -> Prevision:
    return replace(prevision, adelantable=False) if en_vigor.debe_reconectar(s) else prevision


def prever(s: Proceso, t: Tramite) -> Prevision:
    return CUANTO_ANTES.sin_visita(s, t) if subrogacion.es_retroactiva(s, t) else CUANTO_ANTES.prever(s, t)


# Steps


def anotar_si_reconecta(s: Proceso, t: Tramite) -> None:
    s.reconecta = en_vigor.debe_reconectar(s)


def reconectar_si_se_corta(s: Proceso, t: Tramite) -> None:
    if s.estado in TRAS_ACEPTAR and s.suministro.contratado and s.contrato.comercializador_id == s.agente_id:
        anotar_si_reconecta(s, t)


def aceptacion(s: Proceso, t: Tramite) -> None:
    bono = pedido_de(s).bono_en_la_respuesta(None if s.pedido.cambia_de_titular else s.contrato)
    en_vigor.enviar_aceptacion(s, t, BonoSocial=bono)


def puesta_en_vigor(s: Proceso, t: Tramite, fecha: date, **datos: Any) -> str:
    subrogacion.exigir_su_fecha(s, t, fecha)
    reconecta = en_vigor.debe_reconectar(s)
    efecto = al_registro.efecto_en_vigor(s, fecha, datos, reconecta=reconecta)
    en_vigor.activar(s, t, efecto, datos, del_registro.LO_MODIFICA)
    return frases(f"Contrato {s.contrato.codigo}", "Punto reconectado" if reconecta else "")


@registrar
class M1(ConCampo):
    CODIGO, TITULO = "M1", "Modificación de electricidad"
    FORMATO, PEDIDO = FORMATO, Pedido
    EXCLUSIVA = INFORMA_DE_TODOS_LOS_FALLOS = ANTES_Y_DESPUES = True
    FORMULARIOS = {"activar": formularios.ActivarEnVigor, "rechazar": formularios.RechazarConPropuesta}

    MENSAJES = {
        "01": Entra("ModificacionDeATR", "Solicitud"),
        "02": Sale("AceptacionModificacionDeATR", "Respuesta"),
        "02 rechazo": Sale("Rechazo", "Respuesta"),
        "03": Sale("IncidenciasATRDistribuidor", "Incidencia"),
        "13": Entra("ContestacionIncidencia", "Respuesta a la incidencia"),
        "04": Sale("Rechazo", "Rechazo en campo"),
        "05": Sale("ActivacionModificacionDeATR", "Activación"),
    }
    PASOS = Pasos(
        recibir=(en_vigor.anotar_el_tipo, nombrar_al_cliente),
        anotar=(anotar_las_partes, anotar_si_reconecta, certificado.anotar_si_amplia),
        aceptar=aceptacion,  # 02
        rechazar=mensajes.rechazo("02 rechazo"),
        abrir_incidencia=mensajes.incidencia("03"),
        rechazar_en_campo=mensajes.rechazo_en_campo("04"),
        activar=puesta_en_vigor,  # 05
        anular=sin_avisar_a_nadie,
    )
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("01", comunes.cups_conocido),
        ("02", reglas.contrato_en_vigor),
        ("11", reglas.emisor_es_el_vigente),
        ("36", reglas.cliente_valido),
        ("03", reglas.documento_del_titular),
        ("85", reglas_de_fecha.trae_la_fecha),
        ("46", reglas_de_fecha.no_es_retroactiva),
        ("C5", reglas_de_fecha.no_es_lejana),
        *TABLA.comprobaciones("M1", "M1 T", "M1 S"),
        ("12", sin_suspender),
        ("56", reglas.trae_su_clase),
        ("55", reglas.otro_titular),
        ("G1", reglas.corrige_una_sola_cosa),
        ("85", reglas.trae_lo_que_cambia),
        ("85", reglas.trae_el_cups_principal),
        ("08", reglas.temporal_con_fin),
        ("15", reglas.potencias_crecientes),
        ("17", reglas.tarifa_de_su_tension),
        ("52", reglas.tarifa_de_sus_potencias),
        ("D3", reglas.potencias_contratables),
        ("14", reglas.potencia_en_baja),
        ("A9", reglas.potencia_en_alta),
        ("H2", reglas.autoconsumo_coherente),
        ("D4", reglas.otra_tension),
        ("66", periodicidad_posible),
        ("J4", cambia_algo),
    )
    REVISIONES = (
        revisiones.SEGUNDO_CAMBIO_EN_12_MESES,
        revisiones.MINIMO_VITAL,
        revisiones.TECNICA_SIN_DECIRLO,
        revisiones.ACUERDO_DE_REPARTO,
        revisiones.DATOS_DEL_AUTOCONSUMO,
        revisiones.HIDROGENO,
        revisiones.OTRO_AUTOCONSUMO,
        revisiones.OTRA_MODALIDAD,
        revisiones.CAU_DE_OTRO_PUNTO,
        certificado.POR_REVISAR,
        PUNTO_CORTADO,
    )
    FECHAS = Fechas(
        prever=prever,
        ajustar=sin_adelantar_una_reconexion,
        de_activacion=en_vigor.dia_prometido_salvo_con_contador,
        retroactiva=subrogacion.fecha_de_efecto,
    )
    PLAZOS = Plazos(
        responder=Habiles(5),
        responder_antes=CUANTO_ANTES.o_la_pedida,
        activar=CUANTO_ANTES.o_la_prometida,
        tope_del_personal=CUANTO_ANTES.o_la_prometida,
        habiles_para_notificar=1,
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores, si=lambda s: s.pedido.cambia_de_titular),
        Impide(en_vigor.contrato_sin_terminar),
        Cierra(suministro.con_contrato, "02"),
        Cierra(suministro.sigue_siendo_suyo, "11"),
        Avisa(comercializador_activo),
        Avisa(prioridad.sin_desconectar, si=cambio.cambia_el_titular),
        Impide(suministro.mismo_titular),
        Impide(certificado.potencia_admisible),
        Avisa(en_vigor.facturacion_mensual),
    )
    SE_ACTIVA_SOLA_SALVO = (
        *activacion.EN_CAMPO_O_ANULADA,
        (Espera.CAMPO, en_vigor.toca_la_medida_en_campo),
        *activacion.CON_AVISO_O_A_MANO,
        (Espera.CONTADOR, en_vigor.toca_la_medida),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        revisiones.esencial_sin_declarar,
        revisiones.generador_incompleto,
        revisiones.otro_dueno_del_contador,
    )
    REACCIONES = Reacciones(al_cambiar_el_punto=reconectar_si_se_corta, al_guardar=en_vigor.conservar_el_plazo_de_campo)

    class Meta(MetaProceso):
        pass

    @property
    def fila_de_concurrencia(self) -> str:
        return f"M1 {pedido_de(self).clase_administrativa}" if self.pedido.cambia_de_titular else "M1"

    def efecto_previsto(self, t: Tramite, fecha: date) -> Efecto:
        return al_registro.efecto_en_vigor(self, fecha, {}, reconecta=en_vigor.debe_reconectar(self))

    def rotulo_de_tipo(self, codigos: Codigos) -> str:
        return en_vigor.rotulo(self.tipo)
