"""C1: an electricity supply point changes retailer, and nothing else."""

from datetime import date

from django.db.models import Q

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.models import Espera
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import SALIENTE, Entra, Habiles, Plazos, Reacciones, Sale
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.electricidad.comun import cambio as electrico
from atr.procesos.electricidad.comun import carencias, en_vigor, formularios, mensajes, reglas
from atr.procesos.electricidad.comun.concurrencia import TABLA
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.pedido import Pedido, nombrar_al_cliente
from maestras.registro.aplicacion import Efecto

# RD 88/2026 art. 18.2: 24 hours, which run on working days.
CUANTO_ANTES = en_vigor.CuantoAntes(sin_campo=Habiles(1), con_campo=Habiles(5))


@registrar
class C1(ConCampo):
    CODIGO, TITULO = "C1", "Cambio de comercializador de electricidad"
    FORMATO, PEDIDO = FORMATO, Pedido
    FAMILIA, EXCLUSIVA = prioridad.CAMBIO, True
    INFORMA_DE_TODOS_LOS_FALLOS = ANTES_Y_DESPUES = AVISA_AL_CONSUMIDOR = True
    FORMULARIOS = {"activar": formularios.ActivarEnVigor}

    # One with no `a` goes to the incoming retailer, which sent the request.
    MENSAJES = {
        "01": Entra("CambiodeComercializadorSinCambios", "Solicitud"),
        "02": Sale("AceptacionCambiodeComercializadorSinCambios", "Respuesta"),
        "02 rechazo": Sale("Rechazo", "Respuesta"),
        "11": Sale("AceptacionCambiodeComercializadorSaliente", "Aceptación, al saliente", a=SALIENTE),
        "04": Sale("Rechazo", "Rechazo en campo"),
        "12": Sale("RechazoCambiodeComercializadorSaliente", "Rechazo en campo, al saliente", a=SALIENTE),
        "05": Sale("ActivacionCambiodeComercializadorSinCambios", "Activación"),
        "06": Sale("ActivacionComercializadorSaliente", "Activación, al saliente", a=SALIENTE),
        "10": Sale("AceptacionAnulacion", "Anulación, al saliente", a=SALIENTE),
    }
    PASOS = Pasos(
        recibir=(nombrar_al_cliente, prioridad.paralizar_bajas_y_cortes),
        anotar=(anotar_las_partes, cambio.anotar_si_reconecta),
        aceptar=electrico.aceptacion_a_los_dos,  # 02 and 11, and a notice to the consumer
        rechazar=mensajes.rechazo("02 rechazo"),
        reprogramar=True,  # No message tells of it.
        rechazar_en_campo=electrico.rechazo_a_los_dos,  # 04 and 12
        activar=electrico.activacion_a_los_dos,  # 05 and 06
        anular=electrico.anulacion_al_saliente,  # 10 and a notice to the consumer, if it had been accepted
    )
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("01", comunes.cups_conocido),
        ("02", reglas.contrato_en_vigor),
        ("11", reglas.emisor_no_es_el_vigente),
        ("36", reglas.cliente_valido),
        ("03", reglas.documento_del_titular),
        ("85", reglas_de_fecha.trae_la_fecha),
        ("46", reglas_de_fecha.no_es_retroactiva),
        ("C5", reglas_de_fecha.no_es_lejana),
        *TABLA.comprobaciones("C1", "C1 N"),
        ("C3", reglas.emisor_con_garantias),
        ("D1", electrico.asume_el_bono),
        ("A2", electrico.sin_cortar),
        ("B7", electrico.asume_el_impago),
        ("B9", electrico.sin_baja_en_campo),
    )
    FECHAS = Fechas(
        prever=CUANTO_ANTES.prever,
        ajustar=cambio.adelantado_o_tras_reconectar(CUANTO_ANTES.con_reconexion),
        de_activacion=activacion.dia_prometido,
    )
    PLAZOS = Plazos(
        responder=Habiles(5),
        responder_antes=CUANTO_ANTES.o_la_pedida,
        activar=CUANTO_ANTES.o_la_prometida,
        tope_del_personal=CUANTO_ANTES.o_la_prometida,
        habiles_para_notificar=1,
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, cambio.reconexion_en_su_dia),
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Cierra(suministro.con_contrato, "02"),
        Impide(comercializador_activo),
        Impide(cambio.con_garantias),
        Avisa(prioridad.sin_desconectar),
        Impide(cambio.mismo_saliente),
        Impide(suministro.mismo_titular),
        Impide(cambio.sin_corte_tecnico),
        Impide(en_vigor.contrato_sin_terminar),
    )
    SE_ACTIVA_SOLA_SALVO = (
        *activacion.EN_CAMPO_O_ANULADA,
        *activacion.CON_AVISO_O_A_MANO,
        (Espera.RECONEXION, cambio.punto_suspendido),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        cambio.impago_no_asumido,
        electrico.bono_no_asumido,
    )
    REACCIONES = Reacciones(
        al_cambiar_el_punto=cambio.reconectar_si_se_corta(CUANTO_ANTES.con_reconexion),
        al_terminar=prioridad.cerrar_o_reanudar_lo_paralizado,
        al_guardar=en_vigor.conservar_el_plazo_de_campo,
    )

    class Meta(MetaProceso):
        pass

    fila_de_concurrencia = property(electrico.fila)

    def efecto_previsto(self, t: Tramite, fecha: date) -> Efecto:
        return electrico.efecto(self, fecha, {})

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        """C2 and M1 need no more than it does."""
        return carencias.para_un_cambio()
