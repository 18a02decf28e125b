"""A1_02: a gas supply point changes retailer, and nothing else. It follows A1_42, but has no A25 or A26."""

from decimal import Decimal

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.models import Espera
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, anotar_las_partes
from atr.nucleo.tablas import SALIENTE, Entra, Habiles, Naturales, Plazos, Reacciones, Sale, fecha_prometida_o
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.comun import cambio as de_gas
from atr.procesos.gas.comun import del_registro, inspecciones, mensajes, pedido, reglas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from maestras.models import PuntoSuministro


class Pedido(pedido.Pedido):
    def sin_aplicar(self, punto: PuntoSuministro) -> list[str]:
        vigentes = del_registro.del_consumo(punto)
        return [c for c in ("reqqd", "reqestimatedqa") if c in self.datos and Decimal(self.datos[c]) != vigentes[c]]


@registrar
class A1_02(ConCampo):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_02", "Cambio de comercializador simple", FORMATO, Pedido
    FAMILIA, EXCLUSIVA, ANTES_Y_DESPUES = prioridad.CAMBIO, True, True

    # One with no `a` goes to the incoming retailer, which sent the request.
    MENSAJES = {
        "A1": Entra("A102", "Solicitud"),
        "A2": Sale("A202", "Respuesta"),
        "A2S": Sale("A2S02", "Aviso al saliente", a=SALIENTE),
        "A2S anulación": Sale("A2S03", "Aviso al saliente", a=SALIENTE),
        "A3": Sale("A302", "Activación o cierre"),
        "A3S": Sale("A3S02", "Activación, al saliente", a=SALIENTE),
        "A4": Sale("A402", "Rechazo en campo"),
        "A4S": Sale("A4S02", "Rechazo en campo, al saliente", a=SALIENTE),
    }
    PASOS = Pasos(
        recibir=(prioridad.paralizar_bajas_y_cortes,),
        anotar=(anotar_las_partes, de_gas.anotar_la_nacionalidad, cambio.anotar_si_reconecta),
        aceptar=de_gas.aceptacion_a_los_dos,  # A2 and A2S
        rechazar=mensajes.rechazo,  # A2
        anular=de_gas.anulacion_al_saliente,  # A2S anulación, when an A1_03 is approved after the acceptance
        reprogramar=True,
        rechazar_en_campo=de_gas.rechazo_a_los_dos,  # A4 and A4S
        activar=de_gas.activacion_a_los_dos,  # A3 and A3S
    )
    # The first that fails rejects it.
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R34", comunes.contrato_en_vigor),
        ("R43", comunes.emisor_no_es_el_vigente),
        ("S07", reglas.un_solo_comercializador),
        ("R12", reglas.documento_del_titular),
        TABLA.comprobacion("R37", "cambio"),  # Its retailer has another switch in progress.
        TABLA.comprobacion("R46", "cambio"),  # Another retailer has.
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("R92", reglas.sin_corte_tecnico),
        ("S18", reglas.sin_impago_o_asumido),
        TABLA.comprobacion("R45", "cambio N"),  # It takes no debt, and a baja for non-payment is in progress.
        TABLA.comprobacion("R80", "cambio N"),  # Or a cut is.
    )
    FECHAS = Fechas(
        prever=de_gas.segun_su_modo,
        ajustar=cambio.adelantado_o_tras_reconectar(de_gas.a_las_48_horas),
        de_activacion=activacion.dia_prometido,
    )
    # From its reception, but for A3 and A3S, which count from the activation.
    PLAZOS = Plazos(
        responder=Habiles(6),
        activar=fecha_prometida_o(Naturales(21)),
        tope_del_personal=Naturales(21),
        habiles_para_notificar=1,
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, cambio.reconexion_en_su_dia),
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Cierra(suministro.con_contrato, "R34"),
        Impide(comercializador_activo),
        Avisa(prioridad.sin_desconectar),
        Impide(cambio.mismo_saliente),
        Impide(suministro.mismo_titular),
        Impide(cambio.sin_corte_tecnico),
        Avisa(inspecciones.defectos_criticos),
    )
    SE_ACTIVA_SOLA_SALVO = (
        *activacion.EN_CAMPO_O_ANULADA,
        *activacion.CON_AVISO_O_A_MANO,
        (Espera.RECONEXION, cambio.punto_suspendido),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        cambio.impago_no_asumido,
    )
    REACCIONES = Reacciones(
        al_cambiar_el_punto=cambio.reconectar_si_se_corta(de_gas.a_las_48_horas),
        al_terminar=prioridad.cerrar_o_reanudar_lo_paralizado,
    )

    class Meta(MetaProceso):
        pass

    efecto_previsto = de_gas.efecto_previsto

    @property
    def fila_de_concurrencia(self) -> str:
        return "cambio" if self.pedido.acepta_impagos else "cambio N"

    @property
    def columna_de_concurrencia(self) -> str:
        return "cambio"
