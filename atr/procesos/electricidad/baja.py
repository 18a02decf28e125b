"""B1: an electricity contract ends, or its supply is cut for non-payment until it is paid or the contract ends."""

from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta

from atr.flujos import cese, prioridad
from atr.flujos import reglas as comunes
from atr.flujos.activacion import ACTIVAR, EN_MARCHA, HABILES_PARA_NOTIFICAR, SIN_ESPERAR_A_OTRA
from atr.flujos.campo import RECHAZAR_EN_CAMPO, TRAS_ACEPTAR
from atr.flujos.cese import SE_PUEDE_ANOTAR, Cese
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.flujos.revision import APROBAR, CON_ANULACION, DENEGAR, SIN_ANULACION
from atr.formatos.datos import todos
from atr.models import Estado, Plazo
from atr.nucleo import fechas, formularios, permisos
from atr.nucleo.acciones import Accion, Segun, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Modo, Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import concurrencia, del_registro, fin_del_contrato, reglas
from atr.procesos.electricidad.contratacion import Contratacion
from atr.procesos.electricidad.en_vigor import A_FECHA_FIJA, CUANTO_ANTES, EN_CICLO
from atr.procesos.electricidad.formularios import ActivarElectricidad
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA, TRAS_ACTUACION_EN_CAMPO
from atr.procesos.electricidad.reglas import con_contrato
from atr.procesos.electricidad.traspaso import TraspasoElectrico
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, EstadoPunto
from maestras.registro.aplicacion import Efecto

# Table 10.
CESE_DE_ACTIVIDAD, FIN_DE_CONTRATO, CORTE, POR_IMPAGO = "01", "02", "03", "04"
# RD 88/2026 arts. 40.1, 40.2 and 51.2.
HABILES_DE_PREAVISO = 5
CORTE_QUE_DA_LA_BAJA = relativedelta(months=2)
PLAZO_DE_RECONEXION = timedelta(days=1)
# Table 55.
POR_PREAVISO = "P0"
# Table 27.
POR_OTRA_BAJA, SIN_CONTRATO, POR_POBREZA, OTROS = "C8", "02", "83", "99"
TRAS_EL_CORTE = (Estado.CORTADA, Estado.POR_RECONECTAR)
ANULABLE = (Estado.RECIBIDA, *TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA)
AVISO_DE_BONO = "El titular tiene el bono social: compruebe que se le puede cortar, o recházela con 83."
AVISO_DE_PROTEGIDO = (
    "El suministro está cortado, y ahora consta como esencial o con bono social: rechace el corte en campo."
)
AVISO_DE_CUADRILLA = (
    "La deuda se ha pagado cuando la cuadrilla ya había salido a cortar. Avísela: si ya ha cortado, debe reconectar."
)


@regla("En una baja por cese, trae un teléfono de contacto")
def con_telefono(s: "BajaElectrica", t: Tramite) -> Veredicto:
    telefonos = todos(s.datos, "Contacto/Telefono") + todos(s.datos, "Cliente/Telefono")
    return bool(telefonos) if s.tipo == CESE_DE_ACTIVIDAD else None


@con_contrato
@regla("Si es por impago, no lo impide la protección del bono social")
def no_es_vulnerable(s: "BajaElectrica", t: Tramite) -> Veredicto:
    if not s.es_por_impago:
        return None
    return not (del_registro.tiene_bono_social(s.contrato) and t.hoy <= t.distribuidora.fin_del_escudo_social)


@con_contrato
@regla("En un corte, el punto no está ya cortado")
def sin_cortar(s: "BajaElectrica", t: Tramite) -> Veredicto:
    return s.suministro.con_suministro if s.solo_suspende else None


class Reconectar(formularios.Activar):
    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha de la reconexión"


@registrar
class BajaElectrica(Contratacion, Cese):
    CODIGO, TITULO = "B1", "Baja o corte de electricidad"
    MENSAJE, SEGUIMIENTO = "BajaSuspension/B1/01", "ContestacionIncidencia/B1/16"
    ENVIA = ("AceptacionBajaSuspension", "Rechazo", "IncidenciasATRDistribuidor", "ActivacionBajaSuspension")
    PASO_DE_INCIDENCIA, PASO_DE_RECHAZO_EN_CAMPO = "06", "07"
    TABLA_DE_TIPO = "motivo_baja_electricidad"
    POR_ESENCIAL, POR_CONCURRENCIA = "32", "C1"
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("01", comunes.cups_conocido),
        ("02", reglas.contrato_en_vigor),
        ("11", con_contrato(comunes.emisor_es_el_vigente)),
        ("36", reglas.cliente_valido),
        ("03", reglas.documento_del_titular),
        *COMPROBACIONES_DE_FECHA,
        *concurrencia.comprobaciones("B1 01", "B1 02", "B1 03", "B1 04"),
        ("58", con_telefono),
        ("32", con_contrato(cese.no_es_esencial)),
        (POR_POBREZA, no_es_vulnerable),
        ("35", sin_cortar),
    )

    class Meta(MetaProceso):
        pass

    @property
    def es_por_impago(self) -> bool:
        return self.tipo in (CORTE, POR_IMPAGO)

    @property
    def solo_suspende(self) -> bool:
        return self.tipo == CORTE

    @property
    def es_un_corte(self) -> bool:
        """Reason 04 keeps the barred days too, even on a point that is already cut."""
        return self.es_por_impago

    @property
    def fila_de_concurrencia(self) -> str:
        return f"B1 {self.tipo}"

    @property
    def columna_de_concurrencia(self) -> str:
        """Once it is paid, it blocks nothing."""
        return "" if self.estado == Estado.POR_RECONECTAR else self.fila_de_concurrencia

    @property
    def motivo_para_el_cambio(self) -> str:
        return f"B{self.tipo[-1]}"

    @property
    def fecha_para_el_cambio(self) -> date | None:
        return None if self.estado in TRAS_EL_CORTE else self.fecha_prevista

    # 01

    def recibir(self, t: Tramite) -> None:
        self.tipo = self.pedido.solicitud["Motivo"]
        super().recibir(t)

    def necesita_revision(self, t: Tramite) -> bool:
        return self._con_bono_sin_revisar or super().necesita_revision(t)

    @property
    def _con_bono_sin_revisar(self) -> bool:
        return self.es_por_impago and not self.vulnerable and bool(self.vigente and self.vigente.bono_social)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        esencial, cortada = bool(self.vigente and self.vigente.es_esencial), self.estado == Estado.CORTADA
        self.avisar_si(t, AVISO_DE_BONO, self._con_bono_sin_revisar and self.estado not in TRAS_EL_CORTE)
        self.avisar_si(t, AVISO_DE_PROTEGIDO, cortada and (esencial or self._con_bono_sin_revisar))

    # Dates

    def _primer_dia_posible(self, t: Tramite) -> date:
        habiles = t.distribuidora.dias_de_fin_de_contrato if self.tipo == FIN_DE_CONTRATO else HABILES_DE_PREAVISO
        return max(t.hoy, t.calendario.sumar_habiles(self.fecha_recepcion, habiles))

    def prever(self, t: Tramite) -> Prevision:
        cuanto_antes = Prevision(self._primer_dia_posible(t), "es el primer día tras el preaviso")
        return fechas.segun_el_modo(self.fecha_pedida, t.hoy, self.suministro.proxima_lectura, cuanto_antes)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        avisada = prevision.no_antes_de(self._primer_dia_posible(t), POR_PREAVISO, "hay que respetar el preaviso")
        return self.en_dia_de_corte(t, avisada)

    # 02, and the T1 of an energy contract that ends

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.vulnerable = self.intervenida and self._con_bono_sin_revisar
        detalle = super().responder_con_aceptacion(t, fecha)
        if self.tipo != FIN_DE_CONTRATO:
            return detalle
        return frases(detalle, f"El punto se ofrece a la COR con {TraspasoElectrico.ofrecer(t, self)}")

    def enviar_aceptacion(self, t: Tramite) -> None:
        aceptacion = {
            "FechaAceptacion": t.hoy,
            "ActuacionCampo": self.tipo != FIN_DE_CONTRATO,
            "FechaUltimaLecturaFirme": del_registro.ultima_lectura_real(self.suministro, t.hoy),
            "TipoActivacionPrevista": self.motivo_fecha or self._tipo_de_activacion(),
            "FechaActivacionPrevista": self.fecha_prevista,
        }
        self.responder(t, "02", "AceptacionBajaSuspension", {"DatosAceptacion": aceptacion})

    def _tipo_de_activacion(self) -> str:
        if self.tipo != FIN_DE_CONTRATO:
            return TRAS_ACTUACION_EN_CAMPO
        if self.fecha_pedida.modo is Modo.CICLO_DE_LECTURA and self.fecha_prevista == self.suministro.proxima_lectura:
            return EN_CICLO
        return A_FECHA_FIJA if self.fecha_prevista == self.fecha_pedida.fecha else CUANTO_ANTES

    # 05

    def campos_al_activar(self) -> list[str]:
        return []

    def comprobar_que_sigue_procediendo(self, t: Tramite) -> None:
        super().comprobar_que_sigue_procediendo(t)
        admitida = self.vulnerable and t.hoy > t.distribuidora.fin_del_escudo_social
        if self.es_por_impago and del_registro.tiene_bono_social(self.contrato) and not admitida:
            raise ErrorDeNegocio(
                f"El titular tiene el bono social, y no se le puede cortar: rechácela con {POR_POBREZA}."
            )

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        self.comprobar_que_sigue_procediendo(t)
        if not self.solo_suspende:
            exigir_que_nadie_lo_quiera(self, t)
        if self.tipo == FIN_DE_CONTRATO:
            TraspasoElectrico.exigir_que_libere(self)
            if cese.es_esencial(self) or del_registro.tiene_bono_social(self.contrato):
                raise ErrorDeNegocio("El suministro es esencial o tiene el bono social: ofrézcalo de nuevo a la COR.")

    @transicion(
        "Activada",
        de=(*EN_MARCHA, Estado.PARALIZADA),
        a=Segun(lambda s: s.solo_suspende, Estado.CORTADA, Estado.ACTIVADA),
        si=[SIN_ANULACION, SIN_ESPERAR_A_OTRA, SE_PUEDE_ANOTAR],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        return self.llevar_a_efecto(t, fecha, datos)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        if not self.solo_suspende:
            return self._dar_de_baja(t, fecha, datos)
        estado = {"con_impago": True} if self.suministro.cortado else {"estado": EstadoPunto.SUSPENDIDO_IMPAGO.value}
        efecto = Efecto(fecha=fecha, punto={**fin_del_contrato.fijar_lo_que_sigue(self, t), **estado})
        self._enviar_activacion(t, efecto, datos, del_registro.LO_MODIFICA)
        # The crew's work is done, and a switch that held it now has to reconnect the point.
        self.trabajos_iniciados, self.estado_anterior, self.retenida_por_id, self.aviso = False, "", None, ""
        return "El punto queda suspendido por impago"

    def _dar_de_baja(self, t: Tramite, fecha: date, datos: dict[str, Any]) -> str:
        self._enviar_activacion(t, fin_del_contrato.efecto_de_baja(self, t, fecha), datos, del_registro.LO_PIERDE)
        return "El punto queda de baja"

    def _enviar_activacion(self, t: Tramite, efecto: Efecto, datos: dict[str, Any], movimiento: str) -> None:
        contrato = self.contrato
        cuerpo = fin_del_contrato.contrato_y_medida(self.aplicar(t, efecto, datos), contrato, movimiento)
        cuerpo["DatosActivacionBaja"] = {"FechaActivacion": efecto.fecha}
        self.responder(t, "05", "ActivacionBajaSuspension", cuerpo)

    # A cut that has lasted two months

    @transicion(
        "Dada de baja tras el corte",
        de=Estado.CORTADA,
        a=Estado.ACTIVADA,
        si=[SIN_ANULACION],
        accion=Accion(
            "Dar de baja",
            permisos.ACTIVAR,
            ActivarElectricidad,
            "Tras dos meses de corte, termina el contrato de acceso. No se puede deshacer.",
        ),
    )
    def dar_de_baja(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        fecha, primero = fecha or t.hoy, (self.fecha_fin or t.hoy) + CORTE_QUE_DA_LA_BAJA
        if fecha > t.hoy:
            raise ErrorDeNegocio(f"La fecha de la baja ({dia(fecha)}) no puede ser futura.")
        if fecha < primero:
            raise ErrorDeNegocio(f"El corte debe durar dos meses antes de la baja: se cumplen el {dia(primero)}.")
        if not self.suministro.suspendido:
            raise ErrorDeNegocio("El punto ya no está suspendido por impago: rechace el corte en campo.")
        self.comprobar_que_sigue_procediendo(t)
        exigir_que_nadie_lo_quiera(self, t)
        self.fecha_fin = self.limite_fin = fecha
        self.fecha_notificacion = None
        self.limite_notificacion = t.calendario.sumar_habiles(fecha, HABILES_PARA_NOTIFICAR)
        return frases(f"Con efecto del {dia(fecha)}", self._dar_de_baja(t, fecha, datos))

    # 07

    @transicion(
        "Rechazada en campo",
        de=(*TRAS_ACEPTAR, Estado.CORTADA),
        a=Segun(
            lambda s: s.estado == Estado.CORTADA, Estado.POR_RECONECTAR, Estado.RECHAZADA_EN_CAMPO, [Estado.CORTADA]
        ),
        si=[SIN_ANULACION],
        accion=RECHAZAR_EN_CAMPO,
    )
    def rechazar_en_campo(self, t: Tramite, *, motivo: str, texto: str = "", tipo_cierre: str = "") -> str:
        """A cut that should not have been made is undone, free of charge."""
        if self.estado == Estado.CORTADA:
            self._ordenar_la_reconexion(t, t.hoy)
        return self.dar_por_no_realizada(t, self.motivo_elegido(t, motivo, texto), texto)

    def dar_por_no_realizada(self, t: Tramite, motivo: Motivo, texto: str = "", tipo_cierre: str = "") -> str:
        # Table 27 keeps that code for reason 01.
        if motivo.codigo == self.INCIDENCIA_NO_SUBSANADA and self.tipo != CESE_DE_ACTIVIDAD:
            motivo, texto = Motivo(OTROS), frases(self.describir(t, motivo), texto)
        return super().dar_por_no_realizada(t, motivo, texto, tipo_cierre)

    # Paying is annulling

    def ha_empezado(self) -> bool:
        return not self.solo_suspende and super().ha_empezado()

    @transicion(
        "Anulada",
        de=ANULABLE,
        a=Segun(lambda s: s.estado == Estado.CORTADA, Estado.POR_RECONECTAR, Estado.ANULADA, [Estado.CORTADA]),
        si=[CON_ANULACION],
        accion=APROBAR,
    )
    def aprobar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        pagada_el = t.solicitud(self.anulacion_id or 0).fecha_recepcion
        if self.estado == Estado.CORTADA:
            self._ordenar_la_reconexion(t, pagada_el)
        elif self.solo_suspende and self.trabajos_iniciados:
            # This one ends, and somebody must find out whether the crew got there first.
            self.abrir_reconexion(t, self.agente, self.datos["CUPS"], pagada_el).avisar(t, AVISO_DE_CUADRILLA)
        return self.dar_por_anulada(t, texto)

    @transicion("Anulación denegada", de=ANULABLE, si=[CON_ANULACION], accion=DENEGAR)
    def denegar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        return self.seguir_sin_anular(t, texto)

    @classmethod
    def abrir_reconexion(cls, t: Tramite, agente: Agente, cups: str, pagada_el: date, **nombre: str) -> "BajaElectrica":
        """For a cut that Relevo has not recorded. `nombre` has its sender, reference and sequence, if not ours."""
        datos = {"CUPS": cups, "DatosSolicitud": {"IndActivacion": "A", "Motivo": CORTE}, "Cliente": {}}
        nueva = cls.crear_de_oficio(t, agente, cups[:20], tipo=CORTE, datos=datos, **{"secuencia": "01"} | nombre)
        nueva.pedir_la_reconexion(t, pagada_el)
        return nueva

    @transicion("Reconexión ordenada", de=Estado.RECIBIDA, a=Estado.POR_RECONECTAR)
    def pedir_la_reconexion(self, t: Tramite, pagada_el: date) -> str:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        self._ordenar_la_reconexion(t, pagada_el)
        return "El comercializador comunica el pago de un corte que no está anotado."

    def _ordenar_la_reconexion(self, t: Tramite, desde: date) -> None:
        self.reconecta, self.aviso = True, ""
        self.fecha_prevista, self.fecha_comprometida = t.hoy, desde + PLAZO_DE_RECONEXION

    @transicion(
        "Reconectada",
        de=Estado.POR_RECONECTAR,
        a=Segun(lambda s: bool(s.motivo), Estado.RECHAZADA_EN_CAMPO, Estado.ANULADA),
        accion=Accion("Reconectar", permisos.ACTIVAR, Reconectar, "El punto vuelve a estar en servicio.", "principal"),
    )
    def reconectar(self, t: Tramite, *, fecha: date | None = None) -> str:
        fecha, punto = fecha or t.hoy, self.suministro
        primero = self.fecha_fin or self.fecha_recepcion
        if not primero <= fecha <= t.hoy:
            raise ErrorDeNegocio(f"La reconexión ({dia(fecha)}) no puede ser futura, ni anterior al {dia(primero)}.")
        if not punto.suspendido:
            return "El punto no constaba como suspendido."
        estado = {"con_impago": False} if punto.cortado else {"estado": EstadoPunto.EN_SERVICIO.value}
        t.aplicar(self, Efecto(fecha=fecha, punto=estado))
        cargo = "Sin cargo" if self.motivo else cobrar_la_reconexion(t, self, fecha)
        return frases(f"El {dia(fecha)}", cargo, "Sigue cortado por la distribuidora" if punto.cortado else "")

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado == Estado.POR_RECONECTAR and self.fecha_comprometida:
            plazos[Plazo.RECONEXION] = self.fecha_comprometida
        elif self.estado == Estado.CORTADA and self.limite_notificacion and not self.fecha_notificacion:
            plazos[Plazo.NOTIFICACION] = self.limite_notificacion
        return plazos

    # The other requests on its point

    def ceder_definitivamente(self, t: Tramite, otra: Proceso, codigo: str = POR_CONCURRENCIA) -> None:
        if self.estado == Estado.POR_RECONECTAR:
            self.dejar_sin_objeto(t, otra)
        elif self.estado == Estado.RECIBIDA:
            self.rechazar_por_concurrencia(t, otra, codigo)
        else:
            self.cerrar_por_concurrencia(t, otra, codigo)

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        """A cut never outlives the contract whose debt it is for, and a new holder stops a baja as a switch does."""
        fila = otra.fila_de_concurrencia if isinstance(otra, Contratacion) else ""
        if otra.estado == Estado.ACTIVADA and fila == "M1 T":
            self.ceder_definitivamente(t, otra)
        elif otra.estado == Estado.ACTIVADA and not self.suministro.contratado:
            self.ceder_definitivamente(t, otra, POR_OTRA_BAJA if otra.proceso == self.proceso else SIN_CONTRATO)
        else:
            if fila == "M1 T" and otra.abierta and self.tipo == CESE_DE_ACTIVIDAD and self.estado in TRAS_ACEPTAR:
                self.paralizar(t, otra)
            elif self.retenida_por_id == otra.pk and not otra.abierta:
                self.reanudar(t)
            elif otra.estado == Estado.ACTIVADA and fila == "M1 S" and self.fecha_aceptacion:
                # The debt goes with the contract.
                self.anotar_las_partes(t)
            super().al_avanzar_otra(t, otra)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso, codigo: str = POR_CONCURRENCIA) -> str:
        return f"{self.responder_con_rechazo(t, [Motivo(codigo)])} Se ha activado {otra}."

    @transicion(
        "Cerrada por concurrencia", de=(*TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA), a=Estado.RECHAZADA_EN_CAMPO
    )
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso, codigo: str = POR_CONCURRENCIA) -> str:
        return f"{self.dar_por_no_realizada(t, Motivo(codigo))} Se ha activado {otra}."

    @transicion("Ya no hay que reconectar", de=Estado.POR_RECONECTAR, a=Estado.ANULADA)
    def dejar_sin_objeto(self, t: Tramite, otra: Proceso) -> str:
        return f"Se ha activado {otra}."


def exigir_que_nadie_lo_quiera(baja: Proceso, t: Tramite) -> None:
    """No contract is ended while a switch or a new holder is on the way."""
    for otra in t.en_curso(baja):
        if otra.familia == prioridad.CAMBIO or (isinstance(otra, Contratacion) and otra.fila_de_concurrencia == "M1 T"):
            raise ErrorDeNegocio(f"El punto tiene en curso el cambio {otra}, que tiene prioridad sobre la baja.")
