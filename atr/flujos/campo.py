"""Acceptance with a foreseen date, field work and incidences, for every process that has them."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, timedelta
from typing import ClassVar

from atr.flujos.activacion import EN_MARCHA, Activable
from atr.flujos.revision import SIN_ANULACION, Revisable
from atr.formatos.datos import Datos, NoEntra
from atr.models import Espera, Estado, Incidencia, Plazo, Seguimiento
from atr.nucleo import formularios, permisos
from atr.nucleo.acciones import Accion, frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.calendario import UN_DIA

DURACION_DE_INCIDENCIA = timedelta(days=30)
MAXIMO_APLAZAMIENTO = timedelta(days=90)
TRAS_ACEPTAR = (*EN_MARCHA, Estado.EN_INCIDENCIA)
SUBSANADA = "02"
AVISO_DE_CADUCIDAD = (
    "La incidencia ha cumplido sus 30 días, pero el comercializador la dio por subsanada a tiempo: "
    "ciérrela o rechace la solicitud en campo."
)
RECHAZAR_EN_CAMPO = Accion(
    "Rechazar en campo",
    permisos.ACTIVAR,
    formularios.Rechazar,
    "La solicitud termina sin activarse, y se comunica el rechazo.",
    "negativa",
)


def exigir_fecha_cercana(t: Tramite, fecha: date, desde: date | None = None) -> None:
    """A date that staff type is neither past nor so far ahead that it must be a slip."""
    if fecha < t.hoy:
        raise ErrorDeNegocio(f"La fecha ({dia(fecha)}) no puede haber pasado.")
    if fecha > (tope := max(t.hoy, desde or t.hoy) + MAXIMO_APLAZAMIENTO):
        raise ErrorDeNegocio(
            f"La fecha ({dia(fecha)}) no puede estar a más de {MAXIMO_APLAZAMIENTO.days} días: "
            f"como muy tarde, el {dia(tope)}. Revise el año."
        )


class ConCampo(Activable, Revisable):
    # Its rejection codes for an incidence that expires, and for another request that prevails.
    INCIDENCIA_NO_SUBSANADA: ClassVar[str]
    POR_CONCURRENCIA: ClassVar[str]
    # How the latter ends, if its field rejection says so.
    CIERRE_POR_CONCURRENCIA: ClassVar[str] = ""
    # The values of `tipo` that a crew would mistake for an order to close the supply.
    TIPOS_SIN_VISITA: ClassVar[tuple[str, ...]] = ()
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.EN_CAMPO, Estado.ACTIVADA)

    class Meta(MetaProceso):
        pass

    # What each process or sector provides

    def prever(self, t: Tramite) -> Prevision:
        """The date that follows from what was asked."""
        raise NotImplementedError

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        """Apply the rules that bind any date, staff's included."""
        return prevision

    def limite_legal(self, t: Tramite) -> date | None:
        """The last day that staff may give on accepting it, if the law sets one."""
        return None

    def antes_de_salir(self, t: Tramite) -> None:
        """Refuse to send a crew out to work that must not be done."""

    def antes_de_empezar(self, t: Tramite) -> None:
        """Refuse also what must not be done today."""
        self.antes_de_salir(t)

    def enviar_aceptacion(self, t: Tramite) -> None:
        raise NotImplementedError

    def enviar_incidencia(self, t: Tramite, motivo: str, texto: str) -> None:
        raise NotImplementedError

    def enviar_cita(self, t: Tramite, motivo: str, texto: str, fecha: date | None) -> None:
        """An incidence, with the day of the next visit if one is agreed."""
        self.enviar_incidencia(t, motivo, frases(texto, f"Próxima visita: {dia(fecha)}") if fecha else texto)

    def enviar_nueva_fecha(self, t: Tramite, fecha: date) -> None:
        """For a process that has a message for it."""

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        raise NotImplementedError

    def leer_respuesta(self, datos: Datos) -> str:
        """The code with which the retailer answers an incidence."""
        raise NotImplementedError

    # Acceptance

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        detalle = self.adoptar(prevision := self.ajustar(t, self.prever(t)))
        if (visita := self.dia_de_visita(t, prevision.fecha)) != prevision.fecha:
            porque = f"{prevision.porque}, pero el {dia(prevision.fecha)} es festivo donde está el punto"
            detalle = self.adoptar(self.ajustar(t, replace(prevision, fecha=visita, porque=porque)))
        if fecha and fecha != self.fecha_prevista:
            minima = self.fecha_minima
            detalle = self.adoptar(self._prevision_a_mano(t, fecha))
            self.fecha_minima = minima
        self.enviar_aceptacion(t)
        return detalle

    def _prevision_a_mano(self, t: Tramite, fecha: date) -> Prevision:
        exigir_fecha_cercana(t, fecha, self.obras_hasta)
        pedida = self.prever(t)
        ajustada = self.ajustar(t, replace(pedida, fecha=fecha, motivo="", movida=True, porque="la fija el personal"))
        if ajustada.fecha != fecha:
            raise ErrorDeNegocio(
                f"La fecha prevista no puede ser el {dia(fecha)}: {ajustada.porque} ({dia(ajustada.fecha)})."
            )
        if self.fecha_minima and fecha < min(self.fecha_minima, pedida.fecha) and not pedida.cuanto_antes:
            raise ErrorDeNegocio(f"La fecha prevista no puede ser anterior a la solicitada, el {dia(pedida.fecha)}.")
        if (limite := self.limite_legal(t)) and fecha > (tope := max(limite, self.fecha_prevista or limite)):
            raise ErrorDeNegocio(f"La fecha prevista no puede pasar del límite para activarla, el {dia(tope)}.")
        return ajustada

    # Later changes of date

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        """By staff, either way. The legal limit stays where it was."""
        if self.fecha_minima and fecha < self.fecha_minima:
            raise ErrorDeNegocio(
                f"La nueva fecha prevista no puede ser anterior al {dia(self.fecha_minima)}, "
                "el primer día que permiten lo solicitado y sus plazos."
            )
        exigir_fecha_cercana(t, fecha, self.obras_hasta)
        self.fecha_prevista = fecha

    def replantear(self, t: Tramite, prevision: Prevision, causa: str) -> None:
        """Take the date that follows from a change in its point, and tell the retailer if it is another."""
        if prevision.fecha == self.fecha_prevista:
            self.adoptar(prevision)
        else:
            self.reprogramar(t, prevision, causa)

    @transicion("Nueva fecha prevista", de=TRAS_ACEPTAR)
    def reprogramar(self, t: Tramite, prevision: Prevision, causa: str = "") -> str:
        detalle = self.adoptar(prevision)
        self.enviar_nueva_fecha(t, prevision.fecha)
        return frases(causa, detalle)

    # The point's holidays

    def elige_el_dia_de_visita(self, t: Tramite) -> bool:
        """Whether a crew must go, on a day of the distributor's choosing. A reconnection waits for no holiday."""
        if not self.adelantable or self.reconecta:
            return False
        return not self.ACTIVA_SOLA or self.por_que_espera(t) is Espera.CAMPO

    def dia_de_visita(self, t: Tramite, fecha: date) -> date:
        """The point's next working day or, if that would miss a legal limit that `fecha` meets, its last one before."""
        if not self.elige_el_dia_de_visita(t) or (calendario := t.calendario.del_punto(self.suministro)).es_habil(
            fecha
        ):
            return fecha
        despues, limite = calendario.primer_habil_desde(fecha), self.limite_legal(t)
        if limite is None or not fecha <= limite < despues:
            return despues
        anteriores = (fecha - UN_DIA * n for n in range(1, (fecha - t.hoy).days + 1))
        return next(filter(calendario.es_habil, anteriores), fecha)

    def al_cambiar_el_calendario(self, t: Tramite, dias: Collection[date]) -> None:
        prevista = self.fecha_prevista
        if prevista is None or prevista not in dias or prevista < t.hoy or self.estado not in TRAS_ACEPTAR:
            return
        if (visita := self.dia_de_visita(t, prevista)) != prevista:
            visita = self.ajustar(t, Prevision(visita, "")).fecha
            if self.fecha_comprometida == prevista:
                self.fecha_comprometida = visita
            self.mover_por_el_calendario(t, visita)

    def mover_por_el_calendario(self, t: Tramite, fecha: date) -> None:
        if self.fecha_prevista is None or fecha == self.fecha_prevista:
            return
        detalle = f"Por los festivos, pasa del {dia(self.fecha_prevista)} al {dia(fecha)}."
        self.fecha_prevista = t.anotar(self, "recalcular", "Nueva fecha prevista", detalle).nueva_fecha = fecha
        if fecha >= t.hoy:
            self.enviar_nueva_fecha(t, fecha)

    # Field work

    @transicion(
        "Trabajos iniciados",
        de=Estado.ACEPTADA,
        a=Estado.EN_CAMPO,
        si=[SIN_ANULACION],
        accion=Accion("Iniciar trabajos", permisos.CAMPO, ayuda="Desde ahora el comercializador no podrá anularla."),
    )
    def iniciar_trabajos(self, t: Tramite) -> None:
        self.antes_de_empezar(t)
        self.trabajos_iniciados = True

    @transicion(
        "Rechazada en campo",
        de=TRAS_ACEPTAR,
        a=Estado.RECHAZADA_EN_CAMPO,
        si=[SIN_ANULACION],
        accion=RECHAZAR_EN_CAMPO,
    )
    def rechazar_en_campo(self, t: Tramite, *, motivo: str, texto: str = "", tipo_cierre: str = "") -> str:
        return self.dar_por_no_realizada(t, self.motivo_elegido(t, motivo, texto), texto, tipo_cierre)

    def dar_por_no_realizada(self, t: Tramite, motivo: Motivo, texto: str = "", tipo_cierre: str = "") -> str:
        self.motivo = motivo.codigo
        self.enviar_rechazo_en_campo(t, motivo, texto, tipo_cierre)
        return frases(self.rotular(t, motivo), texto)

    # Incidences

    def incidencia_abierta(self) -> Incidencia:
        return Incidencia.objects.get(solicitud_id=self.pk, terminada_el=None)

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
    )
    def abrir_incidencia(self, t: Tramite, *, motivo: str, texto: str = "", fecha: date | None = None) -> str:
        if fecha:
            exigir_fecha_cercana(t, fecha)
        if not self.trabajos_iniciados:
            self.antes_de_salir(t)
        self.trabajos_iniciados = True
        self.visitas += 1
        self.limite_espera = limite = t.hoy + DURACION_DE_INCIDENCIA
        Incidencia.objects.create(solicitud_id=self.pk, motivo=motivo, texto=texto, abierta_el=t.hoy, limite=limite)
        self.enviar_cita(t, motivo, texto, fecha)
        cita = f"Próxima visita: {dia(fecha)}" if fecha else ""
        return frases(t.codigos.rotulo(f"incidencia_{self.SECTOR}", motivo), cita, texto)

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.limite_espera is None:
            raise NoEntra(f"La solicitud {self} no tiene ninguna incidencia abierta.")
        seguimiento.incidencia = self.incidencia_abierta()
        return not self.repite_el_ultimo(seguimiento, incidencia=seguimiento.incidencia)

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        respuesta = self.leer_respuesta(seguimiento.datos)
        incidencia = self.incidencia_abierta()
        incidencia.responder(dia=seguimiento.recibido_en.date(), subsanada=respuesta == SUBSANADA)
        incidencia.save()
        t.anotar(
            self, "responder_incidencia", "Incidencia respondida", t.codigos.rotulo("respuesta_incidencia", respuesta)
        )

    @transicion(
        "Incidencia cerrada",
        de=Estado.EN_INCIDENCIA,
        a=Estado.EN_CAMPO,
        accion=Accion(
            "Cerrar incidencia",
            permisos.CAMPO,
            formularios.ConNota,
            "La solicitud vuelve a campo, y su plazo se amplía en los días que duró la incidencia.",
            "principal",
        ),
    )
    def cerrar_incidencia(self, t: Tramite, *, texto: str = "") -> str:
        incidencia = self.incidencia_abierta()
        if incidencia.ha_caducado(t.hoy):
            raise ErrorDeNegocio(f"La incidencia caducó tras el {dia(incidencia.limite)}: la solicitud se rechazará.")
        incidencia.cerrar(t.hoy)
        incidencia.save()
        self.dias_suspendida += max(0, (t.hoy - incidencia.abierta_el).days)
        self.limite_espera = None
        self.retirar_aviso(AVISO_DE_CADUCIDAD)
        return texto

    def vencer(self, t: Tramite) -> bool:
        if self.estado != Estado.EN_INCIDENCIA or AVISO_DE_CADUCIDAD in self.avisos:
            return False
        incidencia = self.incidencia_abierta()
        if incidencia.ha_caducado(t.hoy):
            self.caducar_incidencia(t, incidencia)
        elif t.hoy > incidencia.limite:
            self.avisar(t, AVISO_DE_CADUCIDAD)
        return t.hoy > incidencia.limite

    @transicion("Incidencia caducada", de=Estado.EN_INCIDENCIA, a=Estado.RECHAZADA_EN_CAMPO)
    def caducar_incidencia(self, t: Tramite, incidencia: Incidencia) -> str:
        incidencia.caducar(t.hoy)
        incidencia.save()
        self.limite_espera = None
        return self.dar_por_no_realizada(t, Motivo(self.INCIDENCIA_NO_SUBSANADA))

    def terminar(self, t: Tramite) -> None:
        if self.limite_espera:
            # Through the draft, because the step that ends it may yet be undone.
            t.borrador.editar(self.incidencia_abierta(), estado=Incidencia.Situacion.CERRADA.value, terminada_el=t.hoy)
        super().terminar(t)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado == Estado.EN_INCIDENCIA and self.limite_espera:
            plazos[Plazo.INCIDENCIA] = self.limite_espera
        return plazos
