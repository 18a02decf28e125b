"""The flowchart of a request that may need a crew: a foreseen date, field work and incidences."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from atr.flujos import activacion, agenda, palabras
from atr.flujos.activacion import EN_MARCHA, TRAS_ACEPTAR, Activable
from atr.formatos.datos import NoEntra
from atr.models import Estado, Incidencia, Seguimiento
from atr.models.solicitud import Final
from atr.nucleo import avisos, decision, formularios, permisos
from atr.nucleo.acciones import Accion, Segun, frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import SIN_ANULACION, MetaProceso, Tramite
from atr.nucleo.tablas import Aviso, Palabras
from atr.nucleo.vigencia import Antes
from maestras.herramientas.errores import ErrorDeNegocio

DURACION_DE_INCIDENCIA = timedelta(days=30)
# After the day that the consumer asked for, so that work which was done is recorded before its delay expires.
MARGEN_TRAS_LA_VISITA = timedelta(days=7)
SUBSANADA = "02"
SUBSANADA_Y_CADUCADA = Aviso(
    "subsanada_y_caducada",
    "La incidencia ha cumplido sus 30 días, pero el comercializador la dio por subsanada a tiempo: "
    "ciérrela o rechace la solicitud en campo.",
)
RECHAZAR_EN_CAMPO = Accion(
    "Rechazar en campo",
    permisos.ACTIVAR,
    formularios.Rechazar,
    "La solicitud termina sin activarse, y se comunica el rechazo.",
    "negativa",
)


@dataclass(frozen=True, kw_only=True)
class Pasos(activacion.Pasos):
    # (s, t, reason, staff's text, gas's closing type)
    rechazar_en_campo: Callable[[Any, Any, Motivo, str, str], None]
    # (s, t, reason, staff's text): the same pair, where the process sends another code in place of one.
    traducir_el_rechazo: Callable[[Any, Any, Motivo, str], tuple[Motivo, str]] | None = None
    # (s, t, reason, staff's text, the day of the next visit), both.
    abrir_incidencia: Callable[[Any, Any, str, str, date | None], None] | None = None
    comunicar: Callable[[Any, Any, str, str, date | None], str] | None = None
    # Whether a change in its point can move its date, and (s, t, the day) how the retailer is told of any move.
    reprogramar: bool = False
    avisar_de_la_fecha: Callable[[Any, Any, date], None] | None = None
    # Whether it ends with the contract that it is about: whether `SIGUE_VALIENDO` has a `Cierra`.
    cerrar_sin_contrato: bool = True


class ConCampo(Activable):
    PASOS: ClassVar[Pasos]
    # The values of `tipo` that a crew would mistake for an order to close the supply.
    TIPOS_SIN_VISITA: ClassVar[tuple[str, ...]] = ()
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.EN_CAMPO, Estado.ACTIVADA)

    class Meta(MetaProceso):
        pass

    @property
    def palabras(self) -> Palabras:
        return palabras.CON_RECONEXION if self.reconecta else Palabras()

    # Its date

    def fijar_la_fecha(self, t: Tramite, del_personal: date | None) -> str:
        return agenda.fijar(self, t, del_personal)

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        agenda.cambiar(self, t, fecha)

    def replantear(self, t: Tramite, prevision: Prevision, causa: str) -> None:
        """Take the date that follows from a change in its point, and tell the retailer if it is another."""
        if prevision.fecha == self.fecha_prevista:
            self.adoptar(prevision)
        else:
            self.reprogramar(t, prevision, causa)

    @transicion("Nueva fecha prevista", de=TRAS_ACEPTAR, paso="reprogramar")
    def reprogramar(self, t: Tramite, prevision: Prevision, causa: str = "") -> str:
        detalle = self.adoptar(prevision)
        self._avisar_de_la_fecha(t, prevision.fecha)
        return frases(causa, detalle)

    def al_cambiar_el_calendario(self, t: Tramite, dias: Collection[date]) -> None:
        prevista = self.fecha_prevista
        if prevista is None or prevista not in dias or prevista < t.hoy or self.estado not in TRAS_ACEPTAR:
            return
        if (visita := agenda.dia_de_visita(self, t, prevista)) != prevista:
            visita = self.FECHAS.ajustar(self, t, Prevision(visita, "")).fecha
            if self.fecha_comprometida == prevista:
                self.fecha_comprometida = visita
            self.mover_por_el_calendario(t, visita)

    def mover_por_el_calendario(self, t: Tramite, fecha: date) -> None:
        if self.fecha_prevista is None or fecha == self.fecha_prevista:
            return
        detalle = f"Por los festivos, pasa del {dia(self.fecha_prevista)} al {dia(fecha)}."
        self.fecha_prevista = t.anotar(self, "recalcular", "Nueva fecha prevista", detalle).nueva_fecha = fecha
        if fecha >= t.hoy:
            self._avisar_de_la_fecha(t, fecha)

    def _avisar_de_la_fecha(self, t: Tramite, fecha: date) -> None:
        if self.PASOS.avisar_de_la_fecha:
            self.PASOS.avisar_de_la_fecha(self, t, fecha)

    # Field work

    def antes_de_salir(self, t: Tramite) -> None:
        self.exigir(t, Antes.DE_SALIR, t.hoy)

    def _acudir(self, t: Tramite) -> None:
        self.antes_de_salir(t)
        self.exigir(t, Antes.DE_ACUDIR, t.hoy)

    def _empezar(self, t: Tramite) -> None:
        self._acudir(t)
        self.exigir(t, Antes.DE_EMPEZAR, t.hoy)

    def ensayos(self) -> dict[str, Callable[[Tramite, date], None]]:
        return super().ensayos() | {
            "iniciar_trabajos": lambda t, fecha: self._empezar(t),
            "abrir_incidencia": lambda t, fecha: None if self.trabajos_iniciados else self._acudir(t),
        }

    @transicion(
        "Trabajos iniciados",
        de=Estado.ACEPTADA,
        a=Estado.EN_CAMPO,
        si=[SIN_ANULACION],
        accion=Accion("Iniciar trabajos", permisos.CAMPO, ayuda="Desde ahora el comercializador no podrá anularla."),
    )
    def iniciar_trabajos(self, t: Tramite) -> None:
        self._empezar(t)
        self.trabajos_iniciados = True

    @transicion(
        "Rechazada en campo", de=TRAS_ACEPTAR, a=Estado.RECHAZADA_EN_CAMPO, si=[SIN_ANULACION], accion=RECHAZAR_EN_CAMPO
    )
    def rechazar_en_campo(
        self, t: Tramite, *, motivo: str, texto: str = "", tipo_cierre: str = "", defectos: Sequence[str] = ()
    ) -> str:
        self.medir_el_rechazo(t)
        elegido = decision.motivo_elegido(self, t, motivo, texto)
        hallados = self.anotar_defectos(t, "rechazar_en_campo", defectos, t.hoy)
        return frases(self.dar_por_no_realizada(t, elegido, texto, tipo_cierre), hallados)

    def medir_el_rechazo(self, t: Tramite) -> None:
        """A rejection in the field is due by the limit to activate, so the reports hold its day against that."""
        if self.estado not in TRAS_ACEPTAR or self.espera_a_id or self.limite_fin is None:
            return
        self.fecha_fin = t.hoy
        if self.estado == Estado.EN_INCIDENCIA:
            incidencia = self.incidencia_abierta()
            dias = self._dias_parada(incidencia, t.hoy)
            self.dias_suspendida += dias
            # The consumer keeps the whole of its last day, so an expiry cannot be applied before the next.
            self.limite_fin += timedelta(days=dias + incidencia.ha_caducado(t.hoy))

    def dar_por_no_realizada(self, t: Tramite, motivo: Motivo, texto: str = "", tipo_cierre: str = "") -> str:
        if self.PASOS.traducir_el_rechazo:
            motivo, texto = self.PASOS.traducir_el_rechazo(self, t, motivo, texto)
        self.motivo = motivo.codigo
        self.PASOS.rechazar_en_campo(self, t, motivo, texto, tipo_cierre)
        return frases(self.rotular(t, motivo), texto)

    @transicion(
        "Cerrada al terminar su contrato",
        de=(*TRAS_ACEPTAR, Estado.PARALIZADA),
        a=Estado.RECHAZADA_EN_CAMPO,
        paso="cerrar_sin_contrato",
    )
    def cerrar_sin_contrato(self, t: Tramite, motivo: Motivo, causa: str) -> str:
        self.final = Final.SIN_CONTRATO.value
        return frases(self.dar_por_no_realizada(t, motivo), causa)

    # Incidences

    def incidencia_abierta(self) -> Incidencia:
        return Incidencia.objects.get(solicitud_id=self.pk, terminada_el=None)

    def _dias_parada(self, incidencia: Incidencia, hoy: date) -> int:
        """A delay stops the clock until the day that the consumer asked for."""
        return incidencia.dias_hasta(min(hoy, self.aplazada_hasta or hoy))

    @transicion(
        "Incidencia abierta",
        de=EN_MARCHA,
        a=Estado.EN_INCIDENCIA,
        si=[SIN_ANULACION],
        accion=Accion(
            "Abrir incidencia",
            permisos.CAMPO,
            formularios.AbrirIncidencia,
            "Se comunica al comercializador. Si no se subsana en 30 días, la solicitud se rechaza sola.",
        ),
        paso="abrir_incidencia",
    )
    def abrir_incidencia(
        self, t: Tramite, *, motivo: str, texto: str = "", fecha: date | None = None, defectos: Sequence[str] = ()
    ) -> str:
        assert self.PASOS.abrir_incidencia
        if fecha:
            agenda.exigir_fecha_cercana(t, fecha, self.obras_hasta)
        limite = t.hoy + DURACION_DE_INCIDENCIA
        if motivo != self.FORMATO.por_aplazamiento:
            if not self.trabajos_iniciados:
                self._acudir(t)
            self.trabajos_iniciados = True
            self.visitas += not self.visita_fallida
        elif fecha:
            # No crew has gone, so it can still be annulled.
            self.aplazada_hasta, limite = fecha, max(limite, fecha + MARGEN_TRAS_LA_VISITA)
        self.limite_espera = limite
        Incidencia.objects.create(solicitud_id=self.pk, motivo=motivo, texto=texto, abierta_el=t.hoy, limite=limite)
        if hallados := self.anotar_defectos(t, "abrir_incidencia", defectos, t.hoy):
            self.revisar_avisos(t)
        self.PASOS.abrir_incidencia(self, t, motivo, texto, fecha)
        cita = f"Próxima visita: {dia(fecha)}" if fecha else ""
        return frases(t.codigos.rotulo(f"incidencia_{self.SECTOR}", motivo), cita, texto, hallados)

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.limite_espera is None:
            raise NoEntra(f"La solicitud {self} no tiene ninguna incidencia abierta.")
        seguimiento.incidencia = self.incidencia_abierta()
        return not self.repite_el_ultimo(seguimiento, incidencia=seguimiento.incidencia)

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        respuesta, incidencia = seguimiento.datos[self.FORMATO.campo_de_respuesta], self.incidencia_abierta()
        incidencia.responder(dia=seguimiento.recibido_en.date(), subsanada=respuesta == SUBSANADA)
        incidencia.save()
        t.anotar(
            self, "responder_incidencia", "Incidencia respondida", t.codigos.rotulo("respuesta_incidencia", respuesta)
        )

    @transicion(
        "Incidencia cerrada",
        de=Estado.EN_INCIDENCIA,
        a=Segun(lambda s: s.trabajos_iniciados, Estado.EN_CAMPO, Estado.ACEPTADA),
        accion=Accion(
            "Cerrar incidencia",
            permisos.CAMPO,
            formularios.ConNota,
            "La solicitud sigue, y su plazo se amplía en los días que la incidencia lo ha tenido parado.",
            "principal",
        ),
        paso="abrir_incidencia",
    )
    def cerrar_incidencia(self, t: Tramite, *, texto: str = "") -> str:
        incidencia = self.incidencia_abierta()
        if incidencia.ha_caducado(t.hoy) and not self._sobrevive_a_su_aplazamiento():
            raise ErrorDeNegocio(f"La incidencia caducó tras el {dia(incidencia.limite)}: la solicitud se rechazará.")
        incidencia.cerrar(t.hoy)
        incidencia.save()
        self._reanudar_el_plazo(incidencia, t.hoy)
        return texto

    def _reanudar_el_plazo(self, incidencia: Incidencia, hoy: date) -> None:
        self.dias_suspendida += (dias := self._dias_parada(incidencia, hoy))
        self.limite_fin = self.limite_fin and self.limite_fin + timedelta(days=dias)
        self.limite_espera = self.aplazada_hasta = None
        avisos.retirar(self, SUBSANADA_Y_CADUCADA.codigo)

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        if self.aplazada_hasta:
            # Only a date that staff give says that the supply was already taken away.
            if self.quita_el_suministro and fecha is None and t.hoy < self.aplazada_hasta:
                raise agenda.fecha_no_valida(
                    f"El consumidor ha pedido que no se haga hasta el {dia(self.aplazada_hasta)}. "
                    "Si ya se ha hecho, indique qué día (fecha)."
                )
            self._reanudar_el_plazo(self._dar_por_cerrada(t), min(fecha or t.hoy, t.hoy))
        return super().llevar_a_efecto(t, fecha, datos)

    def _sobrevive_a_su_aplazamiento(self) -> bool:
        """A delay that runs out rejects no reconnection, nor what waits for an annulment or for a day of ours."""
        otro_dia = self.fecha_visita not in (None, self.aplazada_hasta)
        return bool(self.aplazada_hasta and (self.reconecta or self.anulacion_id or otro_dia))

    def vencer(self, t: Tramite) -> bool:
        if self.estado != Estado.EN_INCIDENCIA or avisos.tiene(self, SUBSANADA_Y_CADUCADA):
            return False
        incidencia = self.incidencia_abierta()
        if t.hoy > incidencia.limite and self._sobrevive_a_su_aplazamiento():
            self.cerrar_incidencia(t, texto="Ha pasado el día que pidió el consumidor.")
        elif incidencia.ha_caducado(t.hoy):
            self.caducar_incidencia(t, incidencia)
        elif t.hoy > incidencia.limite:
            avisos.poner(self, t, SUBSANADA_Y_CADUCADA)
        return t.hoy > incidencia.limite

    @transicion("Incidencia caducada", de=Estado.EN_INCIDENCIA, a=Estado.RECHAZADA_EN_CAMPO, paso="abrir_incidencia")
    def caducar_incidencia(self, t: Tramite, incidencia: Incidencia) -> str:
        self.medir_el_rechazo(t)
        self.final = Final.CADUCADA.value
        incidencia.caducar(t.hoy)
        incidencia.save()
        self.limite_espera = None
        return self.dar_por_no_realizada(t, Motivo(self.FORMATO.por_incidencia_caducada))

    def terminar(self, t: Tramite) -> None:
        if self.limite_espera:
            self._dar_por_cerrada(t)
        self.aplazada_hasta = None
        super().terminar(t)

    def _dar_por_cerrada(self, t: Tramite) -> Incidencia:
        """Through the draft, because the step that ends the request may yet be undone."""
        cerrada = copy(incidencia := self.incidencia_abierta())
        cerrada.cerrar(t.hoy)
        t.borrador.editar(incidencia, estado=cerrada.estado, terminada_el=cerrada.terminada_el)
        return incidencia

    @transicion(
        "Comunicación enviada",
        de=TRAS_ACEPTAR,
        accion=Accion(
            "Comunicar", permisos.ACTIVAR, formularios.Comunicar, "Se dice al comercializador cómo van los trabajos."
        ),
        paso="comunicar",
    )
    def comunicar(self, t: Tramite, *, motivo: str, texto: str = "", fecha: date | None = None) -> str:
        assert self.PASOS.comunicar
        return self.PASOS.comunicar(self, t, motivo, texto, fecha)
