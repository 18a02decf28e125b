"""A1_44: a cut for non-payment, a reopening, or any other work order on a gas supply point."""

from datetime import date, time, timedelta
from typing import Any

from atr.flujos import cese, prioridad, reglas
from atr.flujos.activacion import ACTIVAR, EN_MARCHA
from atr.flujos.campo import TRAS_ACEPTAR
from atr.flujos.cese import SE_PUEDE_ANOTAR, Cese
from atr.flujos.revision import SIN_ANULACION
from atr.formatos import datos as formato
from atr.formatos.datos import Datos
from atr.formatos.escritura import exigir_bloque
from atr.models import Estado
from atr.nucleo.acciones import frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import formularios, medida, operaciones
from atr.procesos.gas.mensajes import REALIZADA, DeGasConCampo, con_etiqueta, resultado, tipo_de_activacion
from atr.procesos.gas.operaciones import CORTE, REAPERTURAS_POR_PAGO
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import Efecto, anotar_lectura, cambia_de_contador

# RD 1434/2002, arts. 56.2 and 57.4.
HABILES_DE_PREAVISO = 6
PLAZO_DE_REAPERTURA = timedelta(days=2)
OPERACION_REALIZADA = "002"
CON_SERVICIO, SIN_SERVICIO = "00", "99"
POR_PAGO = Motivo("R88", ("se ha pedido la reapertura por pago de la deuda",))
AVISO_DE_CUADRILLA = (
    "La deuda se ha pagado cuando la cuadrilla ya había salido a cortar. Avísela: si ya ha cortado, debe reabrir."
)


@regla("No hay otra actuación igual en curso")
def sin_la_misma_operacion(s: "Actuacion", t: Tramite) -> Veredicto:
    # A reopening that is still open speaks of an earlier debt, and would not stop a cut that came after it.
    desde = max((otra.pk for otra in s.por_esa_deuda(t)), default=0) if s.acredita_el_pago else 0
    iguales = (otra for otra in t.en_curso(s, s.proceso) if otra.tipo == s.tipo and otra.agente_id == s.agente_id)
    return not any(otra.pk > desde for otra in iguales)


@regla("En un corte, el punto no está ya suspendido")
def sin_suspender(s: "Actuacion", t: Tramite) -> Veredicto:
    return not s.suministro.suspendido if s.es_por_impago else None


class RealizarActuacion(formularios.ActivarGas):
    estima, recortable = False, True
    hora = formularios.campo_de_hora("Hora de realización")
    field_order = ["lectura", "fecha", "hora"]

    def adaptar(self) -> None:
        self.fields["lectura"].help_text = ""
        self.fields["fecha"].label = "Fecha de realización"
        if self.solicitud.tipo in (operaciones.CAMBIO_DE_CONTADOR, operaciones.INSPECCION):
            self.plegados = None
        if self.solicitud.estado == Estado.PARALIZADA:
            self.fields["fecha"].help_text = "Solo si se cortó antes de saber del cambio de comercializador."


@registrar
class Actuacion(DeGasConCampo, Cese):
    CODIGO, NUMERO, TITULO = "A1_44", "44", "Actuación"
    MENSAJE, SEGUIMIENTO = "A144", "A2644"
    ENVIA = ("A244", "A2544", "A344", "A444")
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "operationtype", "operacion"
    POR_ESENCIAL, CIERRE_POR_CONCURRENCIA = "R90", "020"
    SIN_PASOS = (*Cese.SIN_PASOS, "cerrar_por_traspaso")
    FORMULARIOS = {"activar": RealizarActuacion}
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R34", reglas.contrato_en_vigor),
        ("R40", reglas.emisor_es_el_vigente),
        ("R79", sin_la_misma_operacion),
        ("R90", cese.no_es_esencial),
        ("S18", sin_suspender),
        ("R46", prioridad.sin_cambio_anterior),
    )

    class Meta(MetaProceso):
        pass

    @property
    def es_por_impago(self) -> bool:
        return self.tipo == CORTE

    @property
    def solo_suspende(self) -> bool:
        return self.tipo == CORTE

    @property
    def es_un_corte(self) -> bool:
        return self.tipo == CORTE

    @property
    def cede_al_cambio(self) -> bool:
        return self.tipo == CORTE

    @property
    def acredita_el_pago(self) -> bool:
        return self.tipo in REAPERTURAS_POR_PAGO

    # Dates

    def prever(self, t: Tramite) -> Prevision:
        if self.tipo == CORTE:
            return Prevision(t.hoy, "ya ha pasado el preaviso")
        if self.acredita_el_pago:
            return Prevision(t.hoy, "una reapertura es inmediata", cuanto_antes=True, adelantable=True)
        fecha = t.calendario.sumar_habiles(t.hoy, t.distribuidora.dias_de_campo)
        return Prevision(fecha, "es el plazo del trabajo de campo", adelantable=True)

    def fin_del_preaviso(self, t: Tramite) -> date:
        return t.calendario.sumar_habiles(self.fecha_recepcion, HABILES_DE_PREAVISO)

    def elige_el_dia_de_visita(self, t: Tramite) -> bool:
        """A closure may be for safety, and some operations are done at a desk."""
        aplazable = self.tipo not in (*operaciones.CIERRES, *operaciones.ADMINISTRATIVAS)
        return aplazable and super().elige_el_dia_de_visita(t)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        if self.tipo != CORTE:
            return prevision
        preaviso = self.fin_del_preaviso(t)
        return self.en_dia_de_corte(t, prevision.no_antes_de(preaviso, "", "un corte tiene 6 días hábiles de preaviso"))

    def limite_legal(self, t: Tramite) -> date | None:
        return self.fecha_recepcion + PLAZO_DE_REAPERTURA if self.acredita_el_pago else None

    def limite_para_responder(self, t: Tramite) -> date:
        """A reopening that waits for review is due all the same."""
        return self.limite_legal(t) or super().limite_para_responder(t)

    def limite_para_activar(self, t: Tramite) -> date:
        return self.limite_legal(t) or super().limite_para_activar(t)

    # A2

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.reconecta = self.acredita_el_pago or self.tipo in operaciones.REAPERTURAS
        detalle = super().responder_con_aceptacion(t, fecha)
        if self.acredita_el_pago:
            self._dar_la_deuda_por_pagada(t)
        return detalle

    def enviar_aceptacion(self, t: Tramite) -> None:
        # The schema has no field for the date.
        prevista = f"Fecha prevista: {dia(self.fecha_prevista or t.hoy)}"
        self.responder(t, "A2", self.aceptacion(t), srcode=self.codigo, extrainfo=prevista)

    # Paying

    def por_esa_deuda(self, t: Tramite) -> list[Cese]:
        return [
            otra for otra in t.en_curso(self) if isinstance(otra, Cese) and otra.es_por_impago and otra.pk < self.pk
        ]

    def _dar_la_deuda_por_pagada(self, t: Tramite) -> None:
        for otra in self.por_esa_deuda(t):
            if otra.trabajos_iniciados:
                self.avisar(t, AVISO_DE_CUADRILLA)
            otra.pagada = True
            if isinstance(otra, Actuacion):
                (otra.rechazar_por_pago if otra.estado == Estado.RECIBIDA else otra.cerrar_por_pago)(t, self)

    @transicion("Rechazada por el pago de la deuda", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_pago(self, t: Tramite, reapertura: "Actuacion") -> str:
        return f"{self.responder_con_rechazo(t, [POR_PAGO])} Es {reapertura}."

    @transicion("Cerrada por el pago de la deuda", de=(*TRAS_ACEPTAR, Estado.PARALIZADA), a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_pago(self, t: Tramite, reapertura: "Actuacion") -> str:
        return f"{self.dar_por_no_realizada(t, POR_PAGO)} Es {reapertura}."

    # A3

    def antes_de_salir(self, t: Tramite) -> None:
        super().antes_de_salir(t)
        if self.tipo in operaciones.CIERRES:
            self.comprobar_que_sigue_procediendo(t)

    @transicion(
        "Activada",
        de=(*EN_MARCHA, Estado.PARALIZADA),
        a=Estado.ACTIVADA,
        si=[SIN_ANULACION, SE_PUEDE_ANOTAR],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        """A cut that was made before a switch came to stop it must be recorded, or nobody would reconnect the point."""
        return self.llevar_a_efecto(t, fecha, datos)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        # A closure that a crew was rightly sent to make is recorded, whoever has the point by then.
        if self.tipo == CORTE or (self.tipo in operaciones.CIERRES and not self.trabajos_iniciados):
            self.comprobar_que_sigue_procediendo(t)

    def hacer_efectiva(self, t: Tramite, fecha: date, hora: time | None = None, **datos: Any) -> str:
        punto = self.suministro
        tenia_suministro = punto.con_suministro
        toma, inspeccion = self._tomar(t, fecha, datos), self._inspeccion(t, fecha, datos)
        superada = operaciones.se_cerro_despues(self.tipo, punto, fecha)
        cambios = ({} if superada else operaciones.cambios_del_punto(self.tipo, punto)) | inspeccion
        es_cambio = self.tipo == operaciones.CAMBIO_DE_CONTADOR
        aplicado = t.aplicar(self, Efecto(fecha=fecha, punto=cambios, medida=toma.medida(montado=es_cambio)))
        contadores = toma.en_mensaje(self, "A344", aplicado)
        if "lectura" in datos:
            exigir_bloque("A344", "counterlist", contadores)
        levantado = toma.del_retirado or (toma.lectura if self.tipo == operaciones.LEVANTAMIENTO else None)
        en_campo = self.trabajos_iniciados or self.tipo not in operaciones.ADMINISTRATIVAS
        self.visitas += en_campo
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            tipo_de_activacion(t, en_campo=en_campo, da_servicio=punto.con_suministro and not tenia_suministro),
            con_etiqueta(t, "closingtype", "cierre_gas", OPERACION_REALIZADA),
            con_etiqueta(t, "resultinspection", "resultado_inspeccion", datos.get("resultado_inspeccion", "")),
            self._situacion(t, self.tipo),
            contadores,
            counterchange=es_cambio or aplicado.contador_montado,
            removallecture=levantado and levantado.valor,
            interventiondate=fecha,
            interventionhour=hora,
            visitnumber=self.visitas,
            extrainfo=toma.advertencia,
        )
        return frases(str(toma), f"El punto queda «{punto.get_estado_display()}»")

    def _tomar(self, t: Tramite, fecha: date, datos: Datos) -> medida.Toma:
        punto, numero = self.suministro, datos.get("contador_numero")
        es_el_de_antes = punto.contador and punto.contador.numero and not cambia_de_contador(punto, numero)
        if self.tipo == operaciones.CAMBIO_DE_CONTADOR and (es_el_de_antes or not numero):
            raise FaltaDato(
                "Falta el número del contador nuevo (contador_numero), que no puede ser el del que se retira."
            )
        if self.tipo == operaciones.LECTURA_FACILITADA and "readingvalue" in self.datos and "lectura" not in datos:
            leida_el = formato.fecha(self.datos.get("readingdate")) or self.fecha_recepcion
            lectura = medida.del_cliente(self, t, leida_el, confirmada=bool(datos.get("confirmar")))
            anotar_lectura(t.borrador, punto, punto.contador, lectura)
        return medida.tomar(self, t, fecha, datos, estimar=False, opcional=True)

    def _inspeccion(self, t: Tramite, fecha: date, datos: Datos) -> Datos:
        la_hay = self.tipo == operaciones.INSPECCION or "resultado_inspeccion" in datos
        return medida.inspeccion(self, t, datos, **({"fecha_inspeccion": fecha} if la_hay else {}))

    def _situacion(self, t: Tramite, realizada: str = "") -> Datos:
        punto = self.suministro
        suministro = con_etiqueta(t, "supplystatus", "situacion_suministro", operaciones.situacion(punto, realizada))
        servicio = CON_SERVICIO if punto.con_suministro else SIN_SERVICIO
        return suministro | con_etiqueta(t, "servicestatus", "situacion_servicio", servicio)

    # A4

    def tras_el_rechazo(self, t: Tramite) -> Datos:
        return super().tras_el_rechazo(t) | (self._situacion(t) if self.es_su_punto else {})

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.acredita_el_pago and self.estado == Estado.ANULADA:
            # Its retailer has taken the payment back, unless another reopening still says that it was made.
            suyas = t.buscar(proceso=self.CODIGO, cups=self.cups)
            en_pie = [s for s in suyas if s.tipo in REAPERTURAS_POR_PAGO and s.fecha_aceptacion]
            for otra in self.por_esa_deuda(t):
                otra.pagada = any(s.pk > otra.pk and s.estado != Estado.ANULADA for s in en_pie)
