"""A1_04: a gas supply point's contract ends."""

from datetime import date
from typing import Any

from atr.flujos import activacion, amparo, palabras, reglas_de_fecha, retencion, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.cese import Cese, Pasos
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import Entra, Habiles, Palabras, Plazos, Revision, Sale, fecha_prometida, sin_avisar_a_nadie
from atr.nucleo.vigencia import DE_EJECUTAR, DE_TODO, Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.a13_50 import A13_50
from atr.procesos.gas.comun import del_registro, medida, mensajes, pedido, productos, reglas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.mensajes import REALIZADA, con_etiqueta, resultado
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto

POR_IMPAGO, FIN_DE_CONTRATO, SOLO_EL_INDEFINIDO = "02", "05", "09"
POR_PREAVISO = "16"
# The `newmodeffectdate` of a switch that takes the date of a baja, by the baja's reason.
MOTIVO_PARA_EL_CAMBIO = {"01": "11", "02": "12", "04": "13", "05": "14"}
REALIZADA_EN_CAMPO = "001"
FIN_DEL_PRODUCTO = Palabras(
    verbo="Terminar el producto", hecha="Producto terminado", ayuda="El contrato y el suministro siguen."
)


class Pedido(pedido.Pedido):
    CAMPO_DE_FECHA = "reqcanceldate"


def por_fin_de_contrato(s: Cese) -> bool:
    return s.tipo == FIN_DE_CONTRATO


# Dates


def segun_su_modo(s: Cese, t: Tramite) -> Prevision:
    pedida = s.pedido.fecha
    cuanto_antes = Prevision(max(t.hoy, s.fin_del_preaviso(t)), "es el primer día tras el preaviso")
    if pedida.modo is Modo.DECENA:
        return Prevision(fechas.primera_decena_desde(cuanto_antes.fecha), "es el día 1, 11 o 21 tras el preaviso")
    return fechas.segun_el_modo(pedida, t.hoy, s.suministro.proxima_lectura, cuanto_antes)


def tras_el_preaviso_y_en_dia_de_corte(s: Cese, t: Tramite, prevision: Prevision) -> Prevision:
    primero = max(t.hoy, s.fin_del_preaviso(t))
    return s.en_dia_de_corte(t, prevision.no_antes_de(primero, POR_PREAVISO, "el preaviso es de 6 días hábiles"))


def con_visita_y_cuanto_antes(s: Cese, t: Tramite) -> bool:
    con_visita = s.tipo not in (FIN_DE_CONTRATO, SOLO_EL_INDEFINIDO)
    return con_visita and not s.es_un_corte and s.pedido.fecha.modo is Modo.CUANTO_ANTES


# Steps


def aceptacion(s: Cese, t: Tramite) -> None:
    s.enviar(t, "A2", mensajes.aceptada(s, t))


def oferta_al_cur(s: Cese, t: Tramite) -> str:
    return f"El punto se ofrece al CUR con {A13_50.ofrecer(t, s)}" if por_fin_de_contrato(s) else ""


def no_esencial_aunque_lo_rechace_el_cur(s: Cese, t: Tramite, fecha: date) -> str | None:
    if amparo.es_esencial(s, t):
        return "El suministro es esencial: no se da de baja aunque el CUR lo haya rechazado."
    return None


def baja(s: Cese, t: Tramite, fecha: date, **datos: Any) -> str:
    contrato, toma = s.contrato, medida.tomar(s, t, fecha, datos)
    efecto = Efecto(fecha=fecha, punto=medida.inspeccion(s, t, datos), medida=toma.medida())
    if sigue := s.tipo == SOLO_EL_INDEFINIDO:
        efecto.productos_que_terminan = productos.indefinidos(contrato, fecha)
    else:
        efecto.punto = {**efecto.punto, "estado": EstadoPunto.BAJA.value, "con_impago": False}
        efecto.fin_del_contrato = True
    aplicado = t.aplicar(s, efecto)
    en_campo = REALIZADA_EN_CAMPO if s.trabajos_iniciados or not sigue else mensajes.SIN_TRABAJO_DE_CAMPO
    s.enviar(
        t,
        "A3",
        resultado(t, REALIZADA),
        con_etiqueta(t, "activationtype", "activacion_gas", en_campo),
        del_registro.del_contrato(contrato),
        toma.en_mensaje(s, "A3", aplicado),
        titulartype=s.datos.get("titulartype") or contrato.titular_tipo_persona,
        moreinformation=False,
        transfereffectivedate=fecha,
        extrainfo=toma.advertencia,
    )
    return frases(
        str(toma), "Termina el producto indefinido, y el suministro sigue" if sigue else "El punto queda de baja"
    )


@registrar
class A1_04(Cese):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_04", "Baja", FORMATO, Pedido
    EXCLUSIVA = True
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "cancelreason", "motivo_baja"
    POR_ESENCIAL, TIPOS_SIN_VISITA = "R90", (SOLO_EL_INDEFINIDO,)
    RECONECTA_CON = "A1_44"

    MENSAJES = {
        "A1": Entra("A104", "Solicitud"),
        "A2": Sale("A204", "Respuesta"),
        "A25": Sale("A2504", "Información al comercializador"),
        "A26": Entra("A2604", "Información del comercializador"),
        "A3": Sale("A304", "Activación o cierre"),
        "A4": Sale("A404", "Rechazo en campo"),
    }
    PASOS = Pasos(
        anotar=(anotar_las_partes,),
        aceptar=aceptacion,  # A2
        traspasar=oferta_al_cur,
        rechazar=mensajes.rechazo,  # A2
        anular=sin_avisar_a_nadie,
        abrir_incidencia=mensajes.informacion,  # A25
        comunicar=mensajes.comunicacion,  # A25
        avisar_de_la_fecha=mensajes.nueva_fecha,  # A25
        rechazar_en_campo=mensajes.rechazo_en_campo,  # A4
        ceder=mensajes.por_concurrencia,  # A2 or A4, when a switch or its transfer is activated
        activar=baja,  # A3
    )
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R34", comunes.contrato_en_vigor),
        ("R40", comunes.emisor_es_el_vigente),
        ("R12", reglas.documento_del_titular),
        TABLA.comprobacion("R36", "A1_04"),  # A baja is in progress.
        TABLA.comprobacion("R46", "A1_04"),  # A switch is.
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("R90", amparo.no_es_esencial),
    )
    REVISIONES = (Revision(lambda s, t: s.tipo == SOLO_EL_INDEFINIDO),)
    FECHAS = Fechas(
        prever=segun_su_modo, ajustar=tras_el_preaviso_y_en_dia_de_corte, elige_el_dia=con_visita_y_cuanto_antes
    )
    # The notice is that of RD 1434/2002, art. 37.4.
    PLAZOS = Plazos(responder=Habiles(6), preaviso=Habiles(6), activar=fecha_prometida)
    SIGUE_VALIENDO = (
        Cierra(suministro.con_contrato, "R34"),
        Cierra(suministro.sigue_siendo_suyo, "R40", por_otra="R83"),
        Impide(suministro.mismo_titular, antes=DE_TODO),
        Impide(amparo.sin_pagar),
        Impide(amparo.sigue_sin_ser_esencial, si=amparo.por_impago),
        Impide(comercializador_activo, si=amparo.por_impago),
        Avisa(comercializador_activo),
        Avisa(amparo.deja_sin_un_suministro_esencial, si=lambda s: not por_fin_de_contrato(s)),
        *retencion.CAUSAS,
        Exige(Antes.DE_SALIR, amparo.sin_traspaso_en_curso),
        Exige(Antes.DE_SALIR, amparo.instalacion_reanudada),
        Exige(Antes.DE_ACUDIR, amparo.llegado_su_dia),
        Exige(Antes.DE_EMPEZAR, amparo.dia_permitido),
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, amparo.dia_permitido_o_ya_hecho),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Exige(DE_EJECUTAR, amparo.sin_reconexion_pendiente, si=amparo.por_impago),
        Exige(DE_EJECUTAR, no_esencial_aunque_lo_rechace_el_cur, si=por_fin_de_contrato),
        Exige(DE_EJECUTAR, A13_50.libera_la_baja, si=por_fin_de_contrato),
    )

    class Meta(MetaProceso):
        pass

    @property
    def columna_de_concurrencia(self) -> str:
        return "baja por impago" if self.es_por_impago and not self.pagada else "baja"

    @property
    def es_por_impago(self) -> bool:
        return self.tipo == POR_IMPAGO

    @property
    def es_un_corte(self) -> bool:
        return self.es_por_impago and not self.suministro.suspendido

    @property
    def palabras(self) -> Palabras:
        suyas = FIN_DEL_PRODUCTO if self.tipo == SOLO_EL_INDEFINIDO else palabras.BAJA
        return palabras.si_paso_a_otro(self, mensajes.POR_CONCURRENCIA, suyas)

    @property
    def motivo_para_el_cambio(self) -> str:
        return MOTIVO_PARA_EL_CAMBIO.get(self.tipo, FORMATO.por_otra_fecha)
