"""A1_41: a gas supply point changes retailer, with a new holder or a higher daily flow. It follows A1_42."""

from decimal import Decimal
from functools import cached_property

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import TRAS_ACEPTAR, Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.formatos.datos import Datos
from atr.models import Espera
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion, Condicion, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import (
    SALIENTE,
    Entra,
    Habiles,
    Naturales,
    Plazos,
    Reacciones,
    Revision,
    Sale,
    aviso,
    fecha_prometida_o,
)
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.comun import al_registro, del_registro, formularios, inspecciones, mensajes, pedido, reglas
from atr.procesos.gas.comun import cambio as de_gas
from atr.procesos.gas.comun.al_registro import Columnas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from maestras.models import PuntoSuministro

# Its other `updatereason`s.
MAS_CAUDAL, TITULAR_Y_CAUDAL = "02", "03"
_DEL_DOCUMENTO = ("nationality", "documenttype", "documentnum")


class Pedido(pedido.Pedido):
    @property
    def cambia_de_titular(self) -> bool:
        return self.datos["updatereason"] in (pedido.CAMBIO_DE_TITULAR, TITULAR_Y_CAUDAL)

    @property
    def nuevo_titular(self) -> Datos:
        return self.datos if self.cambia_de_titular else {}

    def del_punto(self, punto: PuntoSuministro) -> Columnas:
        return {"caudal_diario": Decimal(self.datos["newreqqd"])} if cambia_de_caudal(self.datos) else {}

    def sin_aplicar(self, punto: PuntoSuministro) -> list[str]:
        return [
            campo
            for campo in self.datos
            if campo.startswith("new")
            and not (cambia_de_caudal(self.datos) if campo == "newreqqd" else self.cambia_de_titular)
        ]


def cambia_de_caudal(datos: Datos) -> bool:
    return datos["updatereason"] in (MAS_CAUDAL, TITULAR_Y_CAUDAL)


def falta_la_nacionalidad(s: ConCampo) -> bool:
    return s.pedido.cambia_de_titular and not al_registro.nacionalidad_del_nuevo(s.pedido.datos)


@regla("Si el documento del nuevo titular no es español, trae su nacionalidad")
def trae_nacionalidad(s: ConCampo, t: Tramite) -> Veredicto:
    """A141 may leave it out, but neither A341 nor A441 could then be sent."""
    if not s.pedido.cambia_de_titular:
        return None
    return reglas.faltan(s, ["newnationality"] if falta_la_nacionalidad(s) else [])


@regla("El aumento de caudal trae el nuevo caudal")
def trae_nuevo_caudal(s: ConCampo, t: Tramite) -> Veredicto:
    return reglas.faltan(s, [] if "newreqqd" in s.datos else ["newreqqd"]) if cambia_de_caudal(s.datos) else None


@regla("El nuevo caudal no es el actual")
def es_otro_caudal(s: ConCampo, t: Tramite) -> Veredicto:
    return Decimal(s.datos["newreqqd"]) != s.suministro.caudal_diario if cambia_de_caudal(s.datos) else None


@regla("El nuevo caudal es mayor que el actual")
def es_mas_caudal(s: ConCampo, t: Tramite) -> Veredicto:
    return Decimal(s.datos["newreqqd"]) > (s.suministro.caudal_diario or 0) if cambia_de_caudal(s.datos) else None


@aviso("No trae el documento del titular, y no se ha podido comprobar que sea él quien lo pide.")
def sin_identificar(s: ConCampo, t: Tramite) -> bool:
    return not (s.pedido.cambia_de_titular or "documentnum" in s.datos or s.fecha_aceptacion)


def rechazo_a_los_dos(s: ConCampo, t: Tramite, motivo: Motivo, texto: str, cierre: str) -> None:
    """A441 needs a document, and A141 need not bring the current holder's."""
    datos, documento = s.pedido.datos, {}
    if s.pedido.cambia_de_titular and not all(campo in datos for campo in _DEL_DOCUMENTO):
        documento = {
            "nationality": al_registro.nacionalidad_del_nuevo(datos),
            "documenttype": datos.get("newdocumenttype"),
            "documentnum": al_registro.identidad(datos, "new")["titular_documento"],
        }
    elif not all(campo in datos for campo in _DEL_DOCUMENTO):
        documento = del_registro.del_documento(s)
    de_gas.rechazo_a_los_dos(s, t, motivo, texto, cierre, con=documento)


@registrar
class A1_41(ConCampo):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_41", "Cambio de comercializador con modificación", FORMATO, Pedido
    FAMILIA, EXCLUSIVA, ANTES_Y_DESPUES = prioridad.CAMBIO, True, True
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "updatereason", "motivo_modificacion"

    # One with no `a` goes to the incoming retailer, which sent the request.
    MENSAJES = {
        "A1": Entra("A141", "Solicitud"),
        "A2": Sale("A241", "Respuesta"),
        "A2S": Sale("A2S41", "Aviso al saliente", a=SALIENTE),
        "A2S anulación": Sale("A2S03", "Aviso al saliente", a=SALIENTE),
        "A25": Sale("A2541", "Información al comercializador"),
        "A26": Entra("A2641", "Información del comercializador"),
        "A3": Sale("A341", "Activación o cierre"),
        "A3S": Sale("A3S41", "Activación, al saliente", a=SALIENTE),
        "A4": Sale("A441", "Rechazo en campo"),
        "A4S": Sale("A4S41", "Rechazo en campo, al saliente", a=SALIENTE),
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
        rechazar_en_campo=rechazo_a_los_dos,  # A4 and A4S, also when an incidence passes its 30 days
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
        TABLA.comprobacion("R37", "cambio"),  # Its retailer has another switch in progress.
        TABLA.comprobacion("R46", "cambio"),  # Another retailer has.
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("R61", reglas.trae_nuevo_titular),
        ("R64", reglas.nuevo_documento_valido),
        ("R19", reglas.es_otro_titular),
        ("R61", trae_nacionalidad),
        ("R61", trae_nuevo_caudal),
        ("R26", es_otro_caudal),
        ("S12", es_mas_caudal),
        ("R92", reglas.sin_corte_tecnico),
        ("S18", reglas.sin_impago_o_asumido),
        TABLA.comprobacion("R45", "cambio N"),  # It takes no debt, and a baja for non-payment is in progress.
        TABLA.comprobacion("R80", "cambio N"),  # Or a cut is.
    )
    # Staff know whether the network has the capacity.
    REVISIONES = (Revision(lambda s, t: cambia_de_caudal(s.datos)),)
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
        Avisa(inspecciones.defectos_criticos),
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
        sin_identificar,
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

    @cached_property
    def pedido(self) -> Pedido:
        anotada = self.expediente.get("nacionalidad")
        return Pedido(self.datos | {"newnationality": anotada} if anotada else self.datos)

    @transicion(
        "Nacionalidad anotada",
        de=TRAS_ACEPTAR,
        si=[Condicion(falta_la_nacionalidad, "no le falta la nacionalidad del nuevo titular")],
        accion=Accion(
            "Anotar la nacionalidad",
            permisos.ACTIVAR,
            formularios.AnotarNacionalidad,
            "La solicitud no trae la del nuevo titular, y sin ella no se puede activar: pídala al comercializador.",
        ),
    )
    def anotar_nacionalidad(self, t: Tramite, *, nacionalidad: str) -> str:
        """For one that an earlier release accepted without it."""
        self.expediente = self.expediente | {"nacionalidad": nacionalidad}
        del self.pedido
        return t.codigos.rotulo("nacionalidad", nacionalidad)
