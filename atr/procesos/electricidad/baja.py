"""B1: an electricity contract ends, or its supply is cut for non-payment until it is paid or the contract ends.

Its checks are in `reglas_de_baja`, a cut's life in `corte`, and what it gives way to in `prelacion`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from atr.flujos.activacion import ACTIVAR, EN_MARCHA, HABILES_PARA_NOTIFICAR, SIN_ESPERAR_A_OTRA
from atr.flujos.campo import RECHAZAR_EN_CAMPO, TRAS_ACEPTAR
from atr.flujos.cese import SE_PUEDE_ANOTAR, TRAS_EL_CORTE, Cese
from atr.flujos.revision import APROBAR, CON_ANULACION, DENEGAR, SIN_ANULACION
from atr.models import Estado, Plazo
from atr.nucleo import fechas, permisos
from atr.nucleo.acciones import Accion, Segun, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Examen, Motivo
from atr.nucleo.fechas import Modo, Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import corte, del_registro, fin_del_contrato, prelacion, reglas_de_baja
from atr.procesos.electricidad.contratacion import Contratacion
from atr.procesos.electricidad.del_registro import Activacion
from atr.procesos.electricidad.en_vigor import A_FECHA_FIJA, CUANTO_ANTES, EN_CICLO
from atr.procesos.electricidad.formularios import ActivarElectricidad
from atr.procesos.electricidad.mensajes import TRAS_ACTUACION_EN_CAMPO
from atr.procesos.electricidad.reglas_de_baja import CESE_DE_ACTIVIDAD, CORTE, FIN_DE_CONTRATO, POR_IMPAGO
from atr.procesos.electricidad.traspaso import TraspasoElectrico
from maestras.models import Agente, Contrato

# RD 88/2026 art. 40.1.
HABILES_DE_PREAVISO = 5
# Tables 55 and 27.
POR_PREAVISO, OTROS = "P0", "99"
ANULABLE = (Estado.RECIBIDA, *TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA)
SIN_CORTE = Segun(lambda s: bool(s.motivo), Estado.RECHAZADA_EN_CAMPO, Estado.ANULADA)


@registrar
class BajaElectrica(Contratacion, Cese):
    CODIGO, TITULO = "B1", "Baja o corte de electricidad"
    MENSAJE, SEGUIMIENTO = "BajaSuspension/B1/01", "ContestacionIncidencia/B1/16"
    ENVIA = ("AceptacionBajaSuspension", "Rechazo", "IncidenciasATRDistribuidor", "ActivacionBajaSuspension")
    PASO_DE_INCIDENCIA, PASO_DE_RECHAZO_EN_CAMPO = "06", "07"
    TABLA_DE_TIPO = "motivo_baja_electricidad"
    POR_ESENCIAL, POR_CONCURRENCIA = reglas_de_baja.POR_ESENCIAL, prelacion.POR_UN_CAMBIO
    COMPROBACIONES = reglas_de_baja.COMPROBACIONES
    NOMBRES_DE_PASOS = {"06": "Incidencia", "07": "Rechazo en campo", "16": "Respuesta a la incidencia"}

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

    @property
    def camino(self) -> Sequence[str]:
        if self.tipo == FIN_DE_CONTRATO and (self.espera_a_id or self.motivo == self.POR_CONCURRENCIA):
            return (Estado.RECIBIDA, Estado.ACEPTADA)
        if not self.solo_suspende:
            return self.CAMINO
        if not self.fichero_id:
            return (Estado.POR_RECONECTAR,)
        tras_el_corte = [Estado.POR_RECONECTAR] if self.reconecta else []
        return (*self.CAMINO[:-1], Estado.CORTADA, *tras_el_corte)

    # 01

    def recibir(self, t: Tramite) -> None:
        self.tipo = self.pedido.solicitud["Motivo"]
        super().recibir(t)

    def aceptar_si_se_puede(self, t: Tramite, examen: Examen) -> None:
        """Only staff let a vulnerable consumer be cut, even when a switch asks for an answer at once."""
        if reglas_de_baja.afecta_a_un_vulnerable(self):
            self._dejar_en_espera(t, examen, examen.carencia)
        else:
            super().aceptar_si_se_puede(t, examen)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        reglas_de_baja.revisar_avisos(self, t)
        corte.revisar_avisos(self, t)

    # Dates

    def fin_del_preaviso(self, t: Tramite) -> date:
        habiles = t.distribuidora.dias_de_fin_de_contrato if self.tipo == FIN_DE_CONTRATO else HABILES_DE_PREAVISO
        return t.calendario.sumar_habiles(self.fecha_recepcion, habiles)

    def _primer_dia_posible(self, t: Tramite) -> date:
        return max(t.hoy, self.fin_del_preaviso(t))

    def elige_el_dia_de_visita(self, t: Tramite) -> bool:
        return self.tipo == CESE_DE_ACTIVIDAD and self.fecha_pedida.modo is Modo.CUANTO_ANTES

    def prever(self, t: Tramite) -> Prevision:
        cuanto_antes = Prevision(self._primer_dia_posible(t), "es el primer día tras el preaviso")
        return fechas.segun_el_modo(self.fecha_pedida, t.hoy, self.suministro.proxima_lectura, cuanto_antes)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        avisada = prevision.no_antes_de(self._primer_dia_posible(t), POR_PREAVISO, "hay que respetar el preaviso")
        return self.en_dia_de_corte(t, avisada)

    # 02, and the T1 of an energy contract that ends

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.vulnerable = reglas_de_baja.afecta_a_un_vulnerable(self)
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
        if self.es_por_impago:
            reglas_de_baja.exigir_que_se_pueda_cortar(self, t)

    def _exigir_que_se_pueda_desconectar(self, t: Tramite) -> None:
        self.comprobar_que_sigue_procediendo(t)
        if not self.solo_suspende:
            prelacion.exigir_que_nadie_lo_quiera(self, t)
        if self.tipo == FIN_DE_CONTRATO:
            TraspasoElectrico.exigir_que_libere(self)
            reglas_de_baja.exigir_que_no_este_protegido(self)

    def antes_de_salir(self, t: Tramite) -> None:
        super().antes_de_salir(t)
        self._exigir_que_se_pueda_desconectar(t)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        self._exigir_que_se_pueda_desconectar(t)

    @transicion(
        "Activada",
        de=(*EN_MARCHA, Estado.PARALIZADA),
        a=Segun(lambda s: s.solo_suspende, Estado.CORTADA, Estado.ACTIVADA, seguro_desde=[Estado.PARALIZADA]),
        si=[SIN_ANULACION, SIN_ESPERAR_A_OTRA, SE_PUEDE_ANOTAR],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        return self.llevar_a_efecto(t, fecha, datos)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        if not self.solo_suspende:
            return self._dar_de_baja(t, fecha, datos)
        # Unrecorded, the household would be without supply and count as in service. No bill ends on this reading.
        contrato, hecha = self.contrato, self.aplicar(t, corte.efecto(self, t, fecha), datos)
        self._enviar_activacion(t, replace(hecha, inaplazable=True), contrato, del_registro.LO_MODIFICA)
        contadores = (*hecha.retirados, *hecha.punto.contadores_instalados)
        perdidas = [causa for uno in contadores if (causa := del_registro.lectura_que_se_pierde(hecha, uno))]
        # The crew's work is done, and a switch that held it now has to reconnect the point.
        self.trabajos_iniciados, self.estado_anterior, self.retenida_por_id, self.aviso = False, "", None, ""
        return frases(
            "El punto queda suspendido por impago", "El 05 va sin alguna lectura" if perdidas else "", *perdidas
        )

    def _dar_de_baja(self, t: Tramite, fecha: date, datos: dict[str, Any]) -> str:
        contrato, hecha = self.contrato, self.aplicar(t, fin_del_contrato.efecto_de_baja(self, t, fecha), datos)
        self._enviar_activacion(t, hecha, contrato, del_registro.LO_PIERDE)
        return "El punto queda de baja"

    def _enviar_activacion(self, t: Tramite, hecha: Activacion, contrato: Contrato, movimiento: str) -> None:
        cuerpo = fin_del_contrato.contrato_y_medida(hecha, contrato, movimiento)
        cuerpo["DatosActivacionBaja"] = {"FechaActivacion": hecha.fecha}
        self.responder(t, "05", "ActivacionBajaSuspension", cuerpo)

    # A cut that has lasted two months

    def _comprobar_la_baja(self, t: Tramite, fecha: date) -> None:
        corte.exigir_que_haya_durado(self, t, fecha)
        self.comprobar_que_sigue_procediendo(t)
        prelacion.exigir_que_nadie_lo_quiera(self, t)

    def ensayos(self) -> dict[str, Callable[[Tramite, date], None]]:
        return super().ensayos() | {"dar_de_baja": self._comprobar_la_baja}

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
        """`fecha_fin` stays the day of the cut, which is what was asked for and what the reports measure."""
        fecha = fecha or t.hoy
        self._comprobar_la_baja(t, fecha)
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
            corte.ordenar_la_reconexion(self, t, t.hoy)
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
        con_cuadrilla = self.trabajos_iniciados or self.estaba_en_los_partes(t.hoy)
        if self.estado == Estado.CORTADA:
            corte.ordenar_la_reconexion(self, t, pagada_el)
        elif self.solo_suspende and self.punto and (con_cuadrilla or self.punto.suspendido):
            # This one ends, but the supply may be cut without its having been recorded here.
            reconexion = self.abrir_reconexion(t, self.agente, self.datos["CUPS"], pagada_el)
            reconexion.avisar_si(t, corte.AVISO_DE_CUADRILLA, con_cuadrilla)
        if self.solo_suspende:
            corte.anotar_el_pago(self, t)
        return frases(self.dar_por_anulada(t, texto), "Hay que reconectar el punto" if self.reconecta else "")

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
        corte.ordenar_la_reconexion(self, t, pagada_el)
        corte.anotar_el_pago(self, t)
        return "El comercializador comunica el pago de un corte que no está anotado."

    @transicion(
        "Reconectada",
        de=Estado.POR_RECONECTAR,
        a=SIN_CORTE,
        accion=Accion(
            "Reconectar", permisos.ACTIVAR, corte.Reconectar, "El punto vuelve a estar en servicio.", "principal"
        ),
    )
    def reconectar(self, t: Tramite, *, fecha: date | None = None) -> str:
        return corte.reconectar(self, t, fecha or t.hoy)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        if self.solo_suspende and self.estado == Estado.ACTIVADA:
            return corte.plazos(self)
        return super().plazos_abiertos(t) | corte.plazos(self)

    # The other requests on its point

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        super().tras_cambiar_de_estado(t, antes)
        prelacion.ceder_al_nuevo_titular(self, t)

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        prelacion.al_avanzar_otra(self, t, otra)
        if self.abierta:
            super().al_avanzar_otra(t, otra)

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        if self.estado != Estado.POR_RECONECTAR:
            super().ceder_definitivamente(t, otra)
        elif otra.reconecta or not self.suministro.contratado:
            # One that did not know of the cut has reconnected nothing, and so the order stands.
            self.dejar_sin_objeto(t, otra)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        motivo = Motivo(prelacion.codigo_de_cierre(self, otra))
        return f"{self.responder_con_rechazo(t, [motivo])} Se ha activado {otra}."

    @transicion(
        "Cerrada por concurrencia", de=(*TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA), a=Estado.RECHAZADA_EN_CAMPO
    )
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        motivo = Motivo(prelacion.codigo_de_cierre(self, otra))
        return f"{self.dar_por_no_realizada(t, motivo)} Se ha activado {otra}."

    @transicion("Ya no hay que reconectar", de=Estado.POR_RECONECTAR, a=SIN_CORTE)
    def dejar_sin_objeto(self, t: Tramite, otra: Proceso) -> str:
        return f"Se ha activado {otra}."
