"""A1_44: a cut for non-payment, a reopening, or any other work order on a gas supply point."""

from datetime import date, timedelta
from typing import Any

from atr.flujos import activacion, agenda, amparo, palabras, prioridad, retencion, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import ACTIVAR, SIN_INCIDENCIA, TRAS_ACEPTAR, Fechas
from atr.flujos.cese import SE_PUEDE_ANOTAR, Cese, Pasos, Plazos
from atr.models import Estado
from atr.nucleo import avisos
from atr.nucleo.acciones import transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import SIN_ANULACION, MetaProceso, Proceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import (
    Aviso,
    Entra,
    Habiles,
    Naturales,
    Palabras,
    Reacciones,
    Sale,
    fecha_prometida,
    sin_avisar_a_nadie,
)
from atr.nucleo.vigencia import DE_EJECUTAR, Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.a13_50 import A13_50
from atr.procesos.gas.comun import inspecciones, mensajes, operaciones, pedido, realizacion
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.operaciones import CORTE, REAPERTURAS_POR_PAGO

# The `closingtype` of a cut that a switch closes.
POR_UN_CAMBIO = "020"
# And that of an order on a point that is no longer its retailer's.
DE_OTRO, INNECESARIO = "R40", "032"
POR_PAGO = Motivo("R88", ("se ha pedido la reapertura por pago de la deuda",))
PAGADA_EN_CAMPO = Aviso(
    "pagada_en_campo",
    "La deuda se ha pagado cuando la cuadrilla ya tenía la orden de corte. Avísela: si ya ha cortado, debe reabrir.",
)

_AYUDA = "Anótelo una vez hecho: se actualiza el punto, y se comunica al comercializador. No se puede deshacer."
_CIERRE = Palabras("Cierre del suministro", "Cerrar el suministro", "Suministro cerrado", _AYUDA)
_REAPERTURA = Palabras("Reapertura", "Reabrir el suministro", "Suministro reabierto", _AYUDA)
_OTRA = Palabras("", "Dar por realizada", "Realizada", _AYUDA)


def _por_esa_deuda(s: Cese, t: Tramite) -> list[Cese]:
    return [otra for otra in t.en_curso(s) if isinstance(otra, Cese) and otra.es_por_impago and otra.pk < s.pk]


# Checks


@regla("No hay otra actuación igual en curso")
def sin_la_misma_operacion(s: Cese, t: Tramite) -> Veredicto:
    # A reopening that is still open speaks of an earlier debt, and would not stop a cut that came after it.
    desde = max((otra.pk for otra in _por_esa_deuda(s, t)), default=0) if s.acredita_el_pago else 0
    iguales = (otra for otra in t.en_curso(s, s.proceso) if otra.tipo == s.tipo and otra.agente_id == s.agente_id)
    return not any(otra.pk > desde and otra.estado != Estado.POR_RECONECTAR for otra in iguales)


@regla("Lo pide el comercializador del punto o, si es un pago, el que lo traspasó suspendido al CUR")
def es_suyo_o_cobra_su_deuda(s: Cese, t: Tramite) -> Veredicto:
    return _se_paga_al_anterior(s, t) or comunes.emisor_es_el_vigente.evaluar(s, t)


def _se_paga_al_anterior(s: Cese, t: Tramite) -> bool:
    return s.acredita_el_pago and s.punto is not None and s.punto.suspendido and A13_50.lo_cedio(s, t)


def pagada_al_anterior(s: Cese, t: Tramite, fecha: date) -> str | None:
    if _se_paga_al_anterior(s, t):
        return "Comunica el pago el comercializador anterior: el punto pasó al CUR cuando estaba cortado."
    return None


@regla("En un corte, el punto no está ya suspendido")
def sin_suspender(s: Cese, t: Tramite) -> Veredicto:
    return not s.suministro.suspendido if s.es_por_impago else None


def cierra_y_puede_pararse(s: Cese) -> bool:
    """A closure that a crew was rightly sent to make is recorded, whoever has the point by then."""
    return s.tipo == CORTE or (s.desconecta and not s.trabajos_iniciados)


def termina_con_su_contrato(s: Cese) -> bool:
    """Work that has begun is recorded, and a household that waits for its gas keeps its reopening."""
    # After a payment, it may wait for a cut that the register does not have.
    espera_el_gas = s.reconecta and s.suministro.contratado and (s.acredita_el_pago or not s.suministro.con_suministro)
    return s.tipo == CORTE or not (s.trabajos_iniciados or espera_el_gas)


# Dates


def segun_la_operacion(s: Cese, t: Tramite) -> Prevision:
    if s.tipo == CORTE:
        return Prevision(t.hoy, "ya ha pasado el preaviso")
    if s.acredita_el_pago:
        return Prevision(t.hoy, "una reapertura es inmediata", cuanto_antes=True, adelantable=True)
    fecha = t.calendario.sumar_habiles(t.hoy, t.distribuidora.dias_de_campo)
    return Prevision(fecha, "es el plazo del trabajo de campo", adelantable=True)


def un_corte_tras_su_preaviso(s: Cese, t: Tramite, prevision: Prevision) -> Prevision:
    if s.tipo != CORTE:
        return prevision
    avisada = prevision.no_antes_de(s.fin_del_preaviso(t), "", "un corte tiene 6 días hábiles de preaviso")
    return s.en_dia_de_corte(t, avisada)


def ni_cierre_ni_de_oficina(s: Cese, t: Tramite) -> bool:
    """A closure may be for safety, and so waits for no holiday."""
    return s.tipo not in (*operaciones.CIERRES, *operaciones.ADMINISTRATIVAS) and agenda.visita_cuanto_antes(s, t)


def a_los_2_dias_si_se_ha_pagado(s: Cese, t: Tramite) -> date | None:
    """RD 1434/2002, art. 57.4."""
    return Naturales(2)(s, t) if s.acredita_el_pago else None


# Steps


def anotar_si_reabre(s: Cese, t: Tramite) -> None:
    s.reconecta = _puede_estar_cortado(s, t) if s.acredita_el_pago else s.tipo in operaciones.REAPERTURAS


def _puede_estar_cortado(s: Cese, t: Tramite) -> bool:
    """Also by an order that has ended since the last reopening, if a crew had it."""
    if not s.suministro.con_suministro:
        return True
    pasadas = [otra for otra in t.buscar(cups=s.cups) if isinstance(otra, Cese)]
    desde = max((una.pk for una in pasadas if una.acredita_el_pago and una.estado == Estado.ACTIVADA), default=0)
    return any(una.es_por_impago and (una.abierta or una.pk > desde) and una.pudo_hacerse(t) for una in pasadas)


def no_reabrir_si_reconecta_un_cambio(s: Cese, t: Tramite, otra: Proceso) -> None:
    if s.acredita_el_pago and otra.familia == prioridad.CAMBIO and otra.estado == Estado.ACTIVADA and otra.reconecta:
        s.reconecta = False


def terminar_un_pago_sin_corte(s: Cese, t: Tramite) -> None:
    if s.estado == Estado.ACEPTADA and s.acredita_el_pago and not s.reconecta:
        s.activar(t)


def de_una_reapertura(cups: str) -> dict[str, Any]:
    operacion = operaciones.REAPERTURA_SIN_CERTIFICADO
    return {"tipo": operacion, "datos": {"cups": cups, "operationtype": operacion}}


def aceptacion(s: Cese, t: Tramite) -> None:
    """That of a reopening after payment closes the cut, and marks a baja for the same debt."""
    # The schema has no field for the date.
    prevista = f"Fecha prevista: {dia(s.fecha_prevista or t.hoy)}"
    s.enviar(t, "A2", mensajes.aceptada(s, t), srcode=s.codigo, extrainfo=prevista)
    for otra in _por_esa_deuda(s, t) if s.acredita_el_pago else ():
        if otra.pudo_hacerse(t):
            avisos.poner(s, t, PAGADA_EN_CAMPO)
        otra.pagada = True
        if isinstance(otra, A1_44):
            (otra.rechazar_por_pago if otra.estado == Estado.RECIBIDA else otra.cerrar_por_pago)(t, s)


def retirar_el_pago_si_se_anula(s: Cese, t: Tramite) -> None:
    """Unless another reopening still says that it was made."""
    if s.acredita_el_pago and s.estado == Estado.ANULADA:
        suyas = t.buscar(proceso=s.CODIGO, cups=s.cups)
        en_pie = [una for una in suyas if una.tipo in REAPERTURAS_POR_PAGO and una.fecha_aceptacion]
        for otra in _por_esa_deuda(s, t):
            otra.pagada = any(una.pk > otra.pk and una.estado != Estado.ANULADA for una in en_pie)


def rechazo_en_campo(s: Cese, t: Tramite, motivo: Motivo, texto: str, cierre: str) -> None:
    # Staff who choose that reason give its closing type.
    cierre = cierre or {mensajes.POR_CONCURRENCIA: POR_UN_CAMBIO, DE_OTRO: INNECESARIO}.get(motivo.codigo, "")
    del_punto = mensajes.del_contrato_que_sigue(s) | (realizacion.situacion(s, t) if mensajes.es_su_punto(s) else {})
    mensajes.rechazo_en_campo(s, t, motivo, texto, cierre, con=del_punto)


@registrar
class A1_44(Cese):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_44", "Actuación", FORMATO, pedido.Pedido
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "operationtype", "operacion"
    POR_ESENCIAL, RECONECTA_CON = "R90", CODIGO
    FORMULARIOS = {"activar": realizacion.RealizarActuacion}

    MENSAJES = {
        "A1": Entra("A144", "Solicitud"),
        "A2": Sale("A244", "Respuesta"),
        "A25": Sale("A2544", "Información al comercializador"),
        "A26": Entra("A2644", "Información del comercializador"),
        "A3": Sale("A344", "Activación o cierre"),
        "A4": Sale("A444", "Rechazo en campo"),
    }
    PASOS = Pasos(
        anotar=(anotar_si_reabre, anotar_las_partes),
        aceptar=aceptacion,  # A2
        rechazar=mensajes.rechazo,  # A2
        anular=sin_avisar_a_nadie,
        abrir_incidencia=mensajes.informacion,  # A25
        comunicar=mensajes.comunicacion,  # A25
        avisar_de_la_fecha=mensajes.nueva_fecha,  # A25
        rechazar_en_campo=rechazo_en_campo,  # A4
        ceder=mensajes.por_concurrencia,  # A2 or A4, when a switch is activated
        activar=realizacion.realizar,  # A3
        de_una_reconexion=de_una_reapertura,
    )
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R34", comunes.contrato_en_vigor),
        ("R40", es_suyo_o_cobra_su_deuda),
        ("R79", sin_la_misma_operacion),
        ("R90", amparo.no_es_esencial),
        ("S18", sin_suspender),
        TABLA.comprobacion("R46", "corte"),  # It is a cut, and a switch is in progress.
    )
    FECHAS = Fechas(prever=segun_la_operacion, ajustar=un_corte_tras_su_preaviso, elige_el_dia=ni_cierre_ni_de_oficina)
    PLAZOS = Plazos(
        responder=Habiles(6),
        responder_antes=a_los_2_dias_si_se_ha_pagado,
        preaviso=Habiles(6),  # RD 1434/2002, art. 56.2
        activar=lambda s, t: a_los_2_dias_si_se_ha_pagado(s, t) or fecha_prometida(s, t),
        tope_del_personal=a_los_2_dias_si_se_ha_pagado,
        reconectar=timedelta(days=2),
    )
    SIGUE_VALIENDO = (
        Cierra(suministro.con_contrato, "R34", si=termina_con_su_contrato),
        Cierra(suministro.sigue_siendo_suyo, "R40", si=termina_con_su_contrato, por_otra="R83"),
        Avisa(suministro.sigue_siendo_suyo, si=lambda s: s.trabajos_iniciados),
        Impide(suministro.mismo_titular, si=cierra_y_puede_pararse),
        Impide(amparo.sin_pagar, si=amparo.por_impago),
        Impide(amparo.sigue_sin_ser_esencial, si=amparo.por_impago),
        Impide(comercializador_activo, si=amparo.por_impago),
        Avisa(comercializador_activo),
        Avisa(amparo.deja_sin_un_suministro_esencial),
        Avisa(pagada_al_anterior),
        Avisa(inspecciones.abre_con_defectos, si=lambda s: s.reconecta),
        *retencion.CAUSAS,
        Exige(Antes.DE_SALIR, suministro.con_contrato, si=lambda s: s.desconecta),
        Exige(Antes.DE_SALIR, suministro.sigue_siendo_suyo, si=lambda s: s.desconecta),
        Exige(Antes.DE_SALIR, suministro.mismo_titular, si=lambda s: s.desconecta),
        Exige(Antes.DE_SALIR, amparo.instalacion_reanudada),
        Exige(Antes.DE_ACUDIR, amparo.llegado_su_dia),
        Exige(Antes.DE_EMPEZAR, amparo.dia_permitido),
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, amparo.dia_permitido_o_ya_hecho),
        Exige(Antes.DE_ACTIVAR, amparo.anterior_al_cambio),
        Exige(Antes.DE_ACTIVAR, suministro.sin_reconexion_posterior, si=amparo.por_impago),
        Exige(DE_EJECUTAR, amparo.sin_reconexion_pendiente, si=amparo.por_impago),
    )
    REACCIONES = Reacciones(
        al_avanzar_otra=no_reabrir_si_reconecta_un_cambio,
        al_cambiar_de_estado=terminar_un_pago_sin_corte,
        al_terminar=retirar_el_pago_si_se_anula,
    )

    class Meta(MetaProceso):
        pass

    @property
    def fila_de_concurrencia(self) -> str:
        return "corte" if self.tipo == CORTE else self.CODIGO

    columna_de_concurrencia = fila_de_concurrencia

    @property
    def es_por_impago(self) -> bool:
        return self.tipo == CORTE

    @property
    def solo_suspende(self) -> bool:
        return self.tipo == CORTE

    @property
    def cede_al_cambio(self) -> bool:
        return self.tipo == CORTE

    @property
    def desconecta(self) -> bool:
        return self.tipo == CORTE or self.tipo in operaciones.CIERRES

    @property
    def acredita_el_pago(self) -> bool:
        return self.tipo in REAPERTURAS_POR_PAGO

    @property
    def palabras(self) -> Palabras:
        if self.tipo == CORTE:
            if self.pagada and self.motivo == POR_PAGO.codigo:
                return palabras.CORTE._replace(final=palabras.PAGADA)
            return palabras.si_paso_a_otro(self, mensajes.POR_CONCURRENCIA, palabras.CORTE)
        if self.tipo in operaciones.CIERRES:
            return _CIERRE
        if self.vinculada_id and not self.abierta:
            return _REAPERTURA._replace(final=_REAPERTURA.hecha)
        return _REAPERTURA if self.reconecta or self.tipo in operaciones.REAPERTURAS else _OTRA

    # The transitions that only a gas cut has

    @transicion("Rechazada por el pago de la deuda", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_pago(self, t: Tramite, reapertura: Cese) -> str:
        return f"{self.responder_con_rechazo(t, [POR_PAGO])} Es {reapertura}."

    @transicion("Cerrada por el pago de la deuda", de=(*TRAS_ACEPTAR, Estado.PARALIZADA), a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_pago(self, t: Tramite, reapertura: Cese) -> str:
        return f"{self.dar_por_no_realizada(t, POR_PAGO)} Es {reapertura}."

    @transicion(
        "Activada",
        de=(*TRAS_ACEPTAR, Estado.PARALIZADA),
        a=Estado.ACTIVADA,
        si=[SIN_INCIDENCIA, SIN_ANULACION, SE_PUEDE_ANOTAR],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        """A cut that was made before a switch came to stop it must be recorded, or nobody would reconnect the point."""
        return self.llevar_a_efecto(t, fecha, datos)
