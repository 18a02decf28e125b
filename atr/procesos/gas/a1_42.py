"""A1_42: a gas supply point changes retailer, with capacity products and perhaps a new holder.

It paralyses a baja, a cut or a transfer in progress, and closes them if it is activated (section 4.2 of its format).
"""

from datetime import date

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.formatos.datos import Datos, primero
from atr.models import Espera
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import SALIENTE, Entra, Habiles, Naturales, Plazos, Reacciones, Sale, fecha_prometida_o
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.comun import al_registro, del_registro, inspecciones, mensajes, peajes, pedido, productos, reglas
from atr.procesos.gas.comun import cambio as de_gas
from atr.procesos.gas.comun.al_registro import Columnas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from maestras.models import Direccion, PuntoSuministro


class Pedido(pedido.Pedido):
    @property
    def cambia_de_titular(self) -> bool:
        return self.datos.get("updatereason") == pedido.CAMBIO_DE_TITULAR

    @property
    def nuevo_titular(self) -> Datos:
        return (self.cambia_de_titular and primero(self.datos, "newowner/newclient")) or {}

    @property
    def direccion_del_punto(self) -> Direccion:
        return al_registro.direccion_en_bloque(primero(self.datos, "newowner/addressPS")).sin_relleno()

    def del_punto(self, punto: PuntoSuministro) -> Columnas:
        return punto.direccion.completada_con(self.direccion_del_punto).columnas() if self.cambia_de_titular else {}

    def domicilio(self, punto: PuntoSuministro) -> Columnas:
        bloque = self.datos["newowner"]
        en_otra = bloque["typefiscaladdress"] == del_registro.EN_OTRA_DIRECCION
        dado = al_registro.direccion_en_bloque(bloque.get("address") if en_otra else None)
        habitual = {"vivienda_habitual": al_registro.booleano(bloque.get("newregularaddress"))}
        return habitual | al_registro.domicilio(dado, punto.direccion)

    def sin_aplicar(self, punto: PuntoSuministro) -> list[str]:
        return ["newowner"] if "newowner" in self.datos and not self.cambia_de_titular else []


def productos_del_peaje_del_punto(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if productos.un_solo_peaje.evaluar(s, t) is False:
        return (
            f"El peaje del punto es ahora {s.suministro.peaje}, y no el de los productos que pide: "
            "rechace el cambio en campo con S20."
        )
    return None


@registrar
class A1_42(ConCampo):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_42", "Cambio de comercializador", FORMATO, Pedido
    FAMILIA, EXCLUSIVA, ANTES_Y_DESPUES = prioridad.CAMBIO, True, True

    # One with no `a` goes to the incoming retailer, which sent the request.
    MENSAJES = {
        "A1": Entra("A142", "Solicitud"),
        "A2": Sale("A242", "Respuesta"),
        "A2S": Sale("A2S42", "Aviso al saliente", a=SALIENTE),
        "A2S anulación": Sale("A2S03", "Aviso al saliente", a=SALIENTE),
        "A25": Sale("A2542", "Información al comercializador"),
        "A26": Entra("A2642", "Información del comercializador"),
        "A3": Sale("A342", "Activación o cierre"),
        "A3S": Sale("A3S42", "Activación, al saliente", a=SALIENTE),
        "A4": Sale("A442", "Rechazo en campo"),
        "A4S": Sale("A4S42", "Rechazo en campo, al saliente", a=SALIENTE),
    }
    PASOS = Pasos(
        recibir=(de_gas.nombrar_al_nuevo_titular, prioridad.paralizar_bajas_y_cortes),
        anotar=(anotar_las_partes, de_gas.anotar_la_nacionalidad, cambio.anotar_si_reconecta),
        aceptar=de_gas.aceptacion_a_los_dos,  # A2 and A2S
        rechazar=mensajes.rechazo,  # A2
        anular=de_gas.anulacion_al_saliente,  # A2S anulación, when an A1_03 is approved after the acceptance
        abrir_incidencia=mensajes.informacion,  # A25
        comunicar=mensajes.comunicacion,  # A25
        avisar_de_la_fecha=mensajes.nueva_fecha,  # A25
        reprogramar=True,
        rechazar_en_campo=de_gas.rechazo_a_los_dos,  # A4 and A4S, also when an incidence passes its 30 days
        activar=de_gas.activacion_a_los_dos,  # A3 and A3S
    )
    # The first that fails rejects it.
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R34", comunes.contrato_en_vigor),
        ("R43", comunes.emisor_no_es_el_vigente),
        ("S07", reglas.un_solo_comercializador),
        ("R12", reglas.documento_del_titular_si_sigue),
        ("R61", reglas.trae_nuevo_titular),
        ("R64", reglas.nuevo_documento_valido),
        TABLA.comprobacion("R37", "cambio"),  # Its retailer has another switch in progress.
        TABLA.comprobacion("R46", "cambio"),  # Another retailer has.
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("S19", productos.un_solo_indefinido),
        ("S20", productos.un_solo_peaje),
        ("R92", reglas.sin_corte_tecnico),
        ("S18", reglas.sin_impago_o_asumido),
        TABLA.comprobacion("R45", "cambio N"),  # It takes no debt, and a baja for non-payment is in progress.
        TABLA.comprobacion("R80", "cambio N"),  # Or a cut is.
    )
    REVISIONES = (peajes.mas_caudal(productos.acceso_pedido), peajes.peaje_lejos_del_consumo(productos.acceso_pedido))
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
        Impide(suministro.mismo_titular, si=cambio.conserva_el_titular),
        Impide(cambio.sin_corte_tecnico),
        Exige(Antes.DE_ACTIVAR, productos_del_peaje_del_punto),
        Avisa(inspecciones.defectos_criticos),
        Avisa(reglas.en_otro_lugar, si=lambda s: s.pedido.cambia_de_titular),
    )
    SE_ACTIVA_SOLA_SALVO = (
        *activacion.EN_CAMPO_O_ANULADA,
        *activacion.CON_AVISO_O_A_MANO,
        (Espera.RECONEXION, cambio.punto_suspendido),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        reglas.esencial_sin_declarar,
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
