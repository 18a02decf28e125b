"""B1: an electricity contract ends, or its supply is cut for non-payment until it is paid or the contract ends."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from atr.flujos import (
    activacion,
    amparo,
    cese,
    corte,
    palabras,
    prioridad,
    reglas_de_fecha,
    retencion,
    suministro,
)
from atr.flujos import reglas as comunes
from atr.flujos.activacion import TRAS_ACEPTAR, Fechas
from atr.flujos.corte import Corte, Pasos
from atr.formatos.datos import todos
from atr.models import Estado
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import (
    Entra,
    Habiles,
    Palabras,
    Reacciones,
    Revision,
    Sale,
    aviso,
    fecha_prometida,
    sin_avisar_a_nadie,
)
from atr.nucleo.vigencia import DE_EJECUTAR, DE_TODO, Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.electricidad.comun import al_registro, concurrencia, del_registro, formularios, mensajes, reglas
from atr.procesos.electricidad.comun.concurrencia import POR_SUBROGACION, POR_TRASPASO, TABLA
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.pedido import Pedido, nombrar_al_cliente, pedido_de
from atr.procesos.electricidad.comun.reglas import con_contrato
from atr.procesos.electricidad.t1 import T1
from maestras.models import EstadoPunto

# Table 10.
CESE_DE_ACTIVIDAD, FIN_DE_CONTRATO, CORTE, POR_IMPAGO = "01", "02", "03", "04"
# Table 27, which keeps C8 for a cut.
POR_UN_CAMBIO, POR_UNA_BAJA, SIN_CONTRATO, OTROS = "C1", "C8", "02", "99"
# Table 55.
POR_PREAVISO = "P0"


def por_fin_de_contrato(s: Corte) -> bool:
    return s.tipo == FIN_DE_CONTRATO


# Checks


@regla("En una baja por cese, trae un teléfono de contacto")
def con_telefono(s: Corte, t: Tramite) -> Veredicto:
    telefonos = todos(s.datos, "Contacto/Telefono") + todos(s.datos, "Cliente/Telefono")
    return bool(telefonos) if s.tipo == CESE_DE_ACTIVIDAD else None


@con_contrato
@regla("Si es por impago, no lo impide la protección del bono social")
def no_es_vulnerable(s: Corte, t: Tramite) -> Veredicto:
    return not (del_registro.tiene_bono_social(s.contrato) and _rige_el_escudo(t)) if s.es_por_impago else None


@con_contrato
@regla("En un corte, el punto no está ya cortado")
def sin_cortar(s: Corte, t: Tramite) -> Veredicto:
    return s.suministro.con_suministro if s.solo_suspende else None


# Vulnerable consumers, whom only staff let be cut


def _rige_el_escudo(t: Tramite) -> bool:
    return t.hoy <= t.distribuidora.fin_del_escudo_social


def _admitida_con_bono(s: Corte, t: Tramite) -> bool:
    return s.vulnerable and not _rige_el_escudo(t)


def por_impago_con_bono(s: Corte, t: Tramite) -> bool:
    return s.es_por_impago and bool(s.punto and s.punto.contrato and s.punto.contrato.bono_social)


@aviso("El titular tiene el bono social: compruebe que se le puede cortar, o recházela con 83.")
def con_bono_social(s: Corte, t: Tramite) -> bool:
    return not s.fecha_aceptacion and por_impago_con_bono(s, t) and not _admitida_con_bono(s, t)


def sin_bono_o_admitida(s: Corte, t: Tramite, fecha: date) -> str | None:
    if del_registro.tiene_bono_social(s.contrato) and not _admitida_con_bono(s, t):
        return "El titular tiene el bono social, y no se le puede cortar: rechácela con 83."
    return None


def ni_esencial_ni_con_bono(s: Corte, t: Tramite, fecha: date) -> str | None:
    if amparo.es_esencial(s, t) or del_registro.tiene_bono_social(s.contrato):
        return "El suministro es esencial o tiene el bono social: ofrézcalo de nuevo a la COR."
    return None


# Dates


def fin_del_preaviso(s: Corte, t: Tramite) -> date:
    """5 working days (RD 88/2026 art. 40.1), or the distributor's own for an energy contract that ends."""
    return Habiles(t.distribuidora.dias_de_fin_de_contrato if por_fin_de_contrato(s) else 5)(s, t)


def segun_su_modo(s: Corte, t: Tramite) -> Prevision:
    cuanto_antes = Prevision(max(t.hoy, fin_del_preaviso(s, t)), "es el primer día tras el preaviso")
    return fechas.segun_el_modo(s.pedido.fecha, t.hoy, s.suministro.proxima_lectura, cuanto_antes)


def tras_el_preaviso_y_en_dia_de_corte(s: Corte, t: Tramite, prevision: Prevision) -> Prevision:
    primero = max(t.hoy, fin_del_preaviso(s, t))
    return s.en_dia_de_corte(t, prevision.no_antes_de(primero, POR_PREAVISO, "hay que respetar el preaviso"))


def es_un_cese_cuanto_antes(s: Corte, t: Tramite) -> bool:
    return s.tipo == CESE_DE_ACTIVIDAD and s.pedido.fecha.modo is Modo.CUANTO_ANTES


# Steps


def anotar_el_motivo(s: Corte, t: Tramite) -> None:
    s.tipo = pedido_de(s).solicitud["Motivo"]


def anotar_si_es_vulnerable(s: Corte, t: Tramite) -> None:
    s.vulnerable = por_impago_con_bono(s, t)


def aceptacion(s: Corte, t: Tramite) -> None:
    aceptacion = {
        "FechaAceptacion": t.hoy,
        "ActuacionCampo": not por_fin_de_contrato(s),
        "FechaUltimaLecturaFirme": del_registro.ultima_lectura_real(s.suministro, t.hoy),
        "TipoActivacionPrevista": s.motivo_fecha or _tipo_de_activacion(s),
        "FechaActivacionPrevista": s.fecha_prevista,
    }
    s.enviar(t, "02", DatosAceptacion=aceptacion)


def _tipo_de_activacion(s: Corte) -> str:
    if not por_fin_de_contrato(s):
        return mensajes.TRAS_ACTUACION_EN_CAMPO
    if s.pedido.fecha.modo is Modo.CICLO_DE_LECTURA and s.fecha_prevista == s.suministro.proxima_lectura:
        return mensajes.EN_CICLO
    return mensajes.A_FECHA_FIJA if s.fecha_prevista == s.pedido.fecha.fecha else mensajes.CUANTO_ANTES


def t1_si_termina_el_contrato(s: Corte, t: Tramite) -> str:
    return f"El punto se ofrece a la COR con {T1.ofrecer(t, s)}" if por_fin_de_contrato(s) else ""


def baja(s: Corte, t: Tramite, fecha: date, **datos: Any) -> str:
    contrato, hecha = s.contrato, al_registro.aplicar(s, t, al_registro.efecto_de_baja(s, fecha), datos)
    cuerpo = del_registro.contrato_y_medida(hecha, contrato, del_registro.LO_PIERDE)
    s.enviar(t, "05", cuerpo, DatosActivacionBaja={"FechaActivacion": fecha})
    return "El punto queda de baja"


def suspension(s: Corte, t: Tramite, fecha: date, **datos: Any) -> str:
    estado = {"con_impago": True} if s.suministro.cortado else {"estado": EstadoPunto.SUSPENDIDO_IMPAGO.value}
    contrato, hecha = s.contrato, al_registro.aplicar(s, t, al_registro.efecto_de_cese(s, fecha, **estado), datos)
    # Unrecorded, the household would be without supply and count as in service. No bill ends on this reading.
    cuerpo = del_registro.contrato_y_medida(replace(hecha, inaplazable=True), contrato, del_registro.LO_MODIFICA)
    s.enviar(t, "05", cuerpo, DatosActivacionBaja={"FechaActivacion": fecha})
    contadores = (*hecha.retirados, *hecha.punto.contadores_del(fecha))
    perdidas = [causa for uno in contadores if (causa := del_registro.lectura_que_se_pierde(hecha, uno))]
    return frases("El punto queda suspendido por impago", "El 05 va sin alguna lectura" if perdidas else "", *perdidas)


def corte_o_baja(s: Corte, t: Tramite, fecha: date, **datos: Any) -> str:
    return (suspension if s.solo_suspende else baja)(s, t, fecha, **datos)


def a1_solo_en_un_cese(s: Corte, t: Tramite, motivo: Motivo, texto: str) -> tuple[Motivo, str]:
    """Table 27 keeps the code of an expired incidence for reason 01."""
    if motivo.codigo == FORMATO.por_incidencia_caducada and s.tipo != CESE_DE_ACTIVIDAD:
        return Motivo(OTROS), frases(s.describir(t, motivo), texto)
    return motivo, texto


def de_un_corte_sin_anotar(cups: str) -> dict[str, Any]:
    datos = {"CUPS": cups, "DatosSolicitud": {"IndActivacion": "A", "Motivo": CORTE}, "Cliente": {}}
    return {"tipo": CORTE, "datos": datos, "secuencia": "01"}


# What it gives way to, besides a switch: a new holder, and the end of its contract


def codigo_de_cierre(s: Corte, otra: Proceso) -> Motivo:
    if s.suministro.contratado:
        return Motivo(POR_UN_CAMBIO)
    return Motivo(POR_UNA_BAJA if s.solo_suspende and otra.proceso == s.proceso else SIN_CONTRATO)


def paralizar_un_cese_por_el_nuevo_titular(s: Corte, t: Tramite) -> None:
    traspasos = [otra for otra in t.en_curso(s) if otra.fila_de_concurrencia == POR_TRASPASO]
    if traspasos and s.tipo == CESE_DE_ACTIVIDAD and s.estado in TRAS_ACEPTAR:
        prioridad.paralizar(s, t, traspasos[0])


def seguir_a_su_contrato(s: Corte, t: Tramite, otra: Proceso) -> None:
    activada = otra.estado == Estado.ACTIVADA
    if activada and (otra.fila_de_concurrencia == POR_TRASPASO or not s.suministro.contratado):
        # It never outlives the contract that it is about.
        s.ceder_definitivamente(t, otra)
    elif s.retenida_por_id == otra.pk and not otra.abierta:
        prioridad.reanudar(s, t)
    elif activada and otra.fila_de_concurrencia == POR_SUBROGACION and s.fecha_aceptacion:
        # The debt goes with the contract.
        anotar_las_partes(s, t)
    else:
        paralizar_un_cese_por_el_nuevo_titular(s, t)


@registrar
class B1(Corte):
    CODIGO, TITULO = "B1", "Baja o corte de electricidad"
    FORMATO, PEDIDO, TABLA_DE_TIPO = FORMATO, Pedido, "motivo_baja_electricidad"
    TIPO_DE_CORTE, POR_ESENCIAL, RECONECTA_CON = CORTE, "32", CODIGO
    INFORMA_DE_TODOS_LOS_FALLOS = True
    FORMULARIOS = {"activar": formularios.ActivarElectricidad, "dar_de_baja": formularios.ActivarElectricidad}

    MENSAJES = {
        "01": Entra("BajaSuspension", "Solicitud"),
        "02": Sale("AceptacionBajaSuspension", "Respuesta"),
        "02 rechazo": Sale("Rechazo", "Respuesta"),
        "06": Sale("IncidenciasATRDistribuidor", "Incidencia"),
        "16": Entra("ContestacionIncidencia", "Respuesta a la incidencia"),
        "07": Sale("Rechazo", "Rechazo en campo"),
        "05": Sale("ActivacionBajaSuspension", "Activación"),
    }
    PASOS = Pasos(
        recibir=(anotar_el_motivo, nombrar_al_cliente),
        anotar=(anotar_si_es_vulnerable, anotar_las_partes),
        aceptar=aceptacion,  # 02
        traspasar=t1_si_termina_el_contrato,
        rechazar=mensajes.rechazo("02 rechazo"),
        abrir_incidencia=mensajes.incidencia("06"),
        rechazar_en_campo=mensajes.rechazo_en_campo("07"),
        traducir_el_rechazo=a1_solo_en_un_cese,
        ceder=codigo_de_cierre,
        activar=corte_o_baja,  # 05
        dar_de_baja=baja,  # 05
        anular=sin_avisar_a_nadie,
        de_una_reconexion=de_un_corte_sin_anotar,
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
        *TABLA.comprobaciones("B1 01", "B1 02", "B1 03", "B1 04"),
        ("58", con_telefono),
        ("32", con_contrato(amparo.no_es_esencial)),
        ("83", no_es_vulnerable),
        ("35", sin_cortar),
    )
    REVISIONES = (Revision(por_impago_con_bono, ineludible=True),)
    FECHAS = Fechas(
        prever=segun_su_modo, ajustar=tras_el_preaviso_y_en_dia_de_corte, elige_el_dia=es_un_cese_cuanto_antes
    )
    PLAZOS = cese.Plazos(
        responder=Habiles(5),
        preaviso=fin_del_preaviso,
        activar=fecha_prometida,
        habiles_para_notificar=1,
        reconectar=timedelta(days=1),  # RD 88/2026 art. 51.2
    )
    SIGUE_VALIENDO = (
        Cierra(suministro.con_contrato, "02", si=corte.por_hacer),
        Cierra(suministro.sigue_siendo_suyo, "11", si=corte.por_hacer, por_otra=POR_UN_CAMBIO),
        # A cut that was made stays open, since paying it is the household's way back.
        Impide(corte.ya_no_suspendido, si=corte.ya_hecho),
        Impide(suministro.sigue_siendo_suyo, si=corte.ya_hecho),
        Impide(amparo.sin_dudas, si=corte.ya_hecho),
        Impide(suministro.mismo_titular, antes=DE_TODO),
        Impide(amparo.sin_pagar),
        Impide(amparo.sigue_sin_ser_esencial, si=amparo.por_impago),
        Impide(sin_bono_o_admitida, si=amparo.por_impago),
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
        Exige(Antes.DE_ACTIVAR, amparo.anterior_al_cambio),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores, si=lambda s: not s.solo_suspende),
        Exige(Antes.DE_ACTIVAR, suministro.sin_reconexion_posterior),
        Exige(Antes.DE_DAR_DE_BAJA, corte.tras_dos_meses),
        Exige(Antes.DE_DAR_DE_BAJA, suministro.sin_cambios_posteriores),
        Exige(DE_EJECUTAR, amparo.sin_reconexion_pendiente, si=amparo.por_impago),
        Exige(DE_EJECUTAR, concurrencia.nadie_quiere_el_punto, si=lambda s: corte.ya_hecho(s) or not s.solo_suspende),
        Exige(DE_EJECUTAR, T1.libera_la_baja, si=por_fin_de_contrato),
        Exige(DE_EJECUTAR, ni_esencial_ni_con_bono, si=por_fin_de_contrato),
    )
    AVISOS = (con_bono_social,)
    REACCIONES = Reacciones(
        al_avanzar_otra=seguir_a_su_contrato, al_cambiar_de_estado=paralizar_un_cese_por_el_nuevo_titular
    )

    class Meta(MetaProceso):
        pass

    @property
    def es_por_impago(self) -> bool:
        """Reason 04 keeps a cut's barred days too, even on a point that is already cut."""
        return self.tipo in (CORTE, POR_IMPAGO)

    @property
    def fila_de_concurrencia(self) -> str:
        return f"B1 {self.tipo}"

    @property
    def motivo_para_el_cambio(self) -> str:
        return f"B{self.tipo[-1]}"

    @property
    def palabras(self) -> Palabras:
        return palabras.si_paso_a_otro(self, POR_UN_CAMBIO, super().palabras)

    @property
    def la_sustituye_su_traspaso(self) -> bool:
        return por_fin_de_contrato(self) and (self.espera_a_id is not None or self.motivo == POR_UN_CAMBIO)
