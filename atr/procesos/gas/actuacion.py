"""A1_44: a cut for non-payment, a reopening, or any other work order on a gas supply point."""

from datetime import date, timedelta
from typing import Any

from atr.flujos import cese, prioridad, reglas, suministro
from atr.flujos.cese import Cese, se_puede_cortar
from atr.formatos.escritura import exigir_bloque
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas import formularios
from atr.procesos.gas.mensajes import REALIZADA, DeGasConCampo, con_etiqueta, resultado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto

CORTE, REAPERTURA = "A10011", "A10002"
# RD 1434/2002, arts. 56.2 and 57.4.
HABILES_DE_PREAVISO = 6
PLAZO_DE_REAPERTURA = timedelta(days=2)
OPERACION_REALIZADA = "002"
AVISO_DE_REAPERTURA = "Ha llegado una reapertura por pago de la deuda: confirme que el corte sigue procediendo."


@regla("No hay otra actuación igual en curso")
def sin_la_misma_operacion(s: "Actuacion", t: Tramite) -> Veredicto:
    return not any(otra.tipo == s.tipo and otra.agente_id == s.agente_id for otra in t.en_curso(s, s.proceso))


@regla("En un corte, el punto no está ya suspendido")
def sin_suspender(s: "Actuacion", t: Tramite) -> Veredicto:
    return not s.suministro.suspendido if s.es_por_impago else None


class RealizarActuacion(formularios.ActivarGas):
    def adaptar(self) -> None:
        self.fields["lectura"].required = False
        self.fields["fecha"].label = "Fecha de realización"


@registrar
class Actuacion(DeGasConCampo, Cese):
    CODIGO, NUMERO, TITULO = "A1_44", "44", "Actuación"
    MENSAJE, SEGUIMIENTO = "A144", "A2644"
    ENVIA = ("A244", "A2544", "A344", "A444")
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "operationtype", "operacion"
    POR_ESENCIAL, CIERRE_POR_CONCURRENCIA = "R90", "020"
    SIN_PASOS = ("cerrar_por_traspaso",)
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
    def cede_al_cambio(self) -> bool:
        return self.tipo == CORTE

    # Dates

    def prever(self, t: Tramite) -> Prevision:
        if self.tipo == CORTE:
            return Prevision(t.hoy, "ya ha pasado el preaviso")
        if self.tipo == REAPERTURA:
            return Prevision(t.hoy, "una reapertura es inmediata", cuanto_antes=True, adelantable=True)
        fecha = t.calendario.sumar_habiles(t.hoy, t.distribuidora.dias_de_campo)
        return Prevision(fecha, "es el plazo del trabajo de campo", adelantable=True)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        if self.tipo != CORTE:
            return prevision
        preaviso = t.calendario.sumar_habiles(self.fecha_recepcion, HABILES_DE_PREAVISO)
        prevision = prevision.no_antes_de(preaviso, "", "un corte tiene 6 días hábiles de preaviso")
        fecha = prevision.fecha
        while not se_puede_cortar(t, fecha):
            fecha += timedelta(days=1)
        return prevision.no_antes_de(fecha, "", "no se corta en día inhábil ni en su víspera")

    def limite_para_activar(self, t: Tramite) -> date:
        return self.fecha_comprometida or self.fecha_recepcion + PLAZO_DE_REAPERTURA

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        self._comprobar_dia(t, fecha)
        super().cambiar_fecha_prevista(t, fecha)

    def _comprobar_dia(self, t: Tramite, fecha: date) -> None:
        if self.tipo == CORTE and not se_puede_cortar(t, fecha):
            raise ErrorDeNegocio(f"No se puede cortar el {dia(fecha)}: es un día inhábil, o su víspera.")

    # A2

    def enviar_aceptacion(self, t: Tramite) -> None:
        # The schema has no field for the date.
        self.responder(t, "A2", self.aceptacion(t), extrainfo=f"Fecha prevista: {dia(self.fecha_prevista or t.hoy)}")
        if self.tipo == REAPERTURA:
            for otra in t.en_curso(self, self.proceso):
                if otra.tipo == CORTE:
                    otra.avisar(t, AVISO_DE_REAPERTURA)

    # A3

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        self._comprobar_dia(t, fecha)
        if self.tipo == CORTE:
            self.comprobar_que_sigue_procediendo(t)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto = self.suministro
        if self.tipo == CORTE:
            suministro.actualizar_punto(punto, estado=EstadoPunto.SUSPENDIDO_IMPAGO)
        elif self.tipo == REAPERTURA and punto.suspendido:
            suministro.actualizar_punto(punto, estado=EstadoPunto.EN_SERVICIO)
        medida = hechos.anotar_lectura(punto, fecha, **datos)
        if datos:
            exigir_bloque(self.esquema_de("A3"), "counterlist", medida)
        self.visitas += 1
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            con_etiqueta(t, "closingtype", "cierre_gas", OPERACION_REALIZADA),
            medida,
            interventiondate=fecha,
            visitnumber=self.visitas,
        )
        return f"El punto queda «{punto.get_estado_display()}»"
