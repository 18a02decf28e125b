"""The flowchart of a request that takes the supply away: a baja or a cut. `amparo` has what may stop one."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, ClassVar, cast

from atr.flujos import agenda, campo, prioridad, reconexion, retencion
from atr.flujos.activacion import TRAS_ACEPTAR, Activable
from atr.flujos.campo import ConCampo
from atr.models import Estado, Plazo
from atr.nucleo import avisos, tablas
from atr.nucleo.acciones import Condicion, frases, transicion
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Aviso
from atr.nucleo.vigencia import Antes
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.calendario import UN_DIA

# After which a cut that is still open may end the contract (RD 88/2026, art. 40.2).
MESES_DE_CORTE = 2
TRAS_EL_CORTE = (Estado.CORTADA, Estado.POR_RECONECTAR)
CAMBIO_DE_DIA = Aviso(
    "cambio_de_dia",
    "Estaba en los partes, y los festivos lo han cambiado de día: avise a la cuadrilla. "
    "Si ya había cortado, anótelo con su fecha.",
)
SE_PUEDE_ANOTAR = Condicion(
    lambda s: s.estado != Estado.PARALIZADA or (s.solo_suspende and s.salio_antes_de(s.retenida_por)),
    "está paralizada por un cambio de comercializador, y su cuadrilla no había salido",
)


def se_puede_cortar(s: Proceso, t: Tramite, fecha: date) -> bool:
    """Never on a non-working day, nor on its eve (RD 1434/2002, art. 57.3; RD 88/2026, art. 47.2)."""
    calendario = t.calendario.del_punto(s.suministro)
    return calendario.es_habil(fecha) and calendario.es_habil(fecha + UN_DIA)


@dataclass(frozen=True, kw_only=True)
class Pasos(campo.Pasos):
    # It follows the acceptance, and offers the point to the retailer of last resort if its energy contract ends.
    traspasar: Callable[[Any, Any], str] | None = None
    # (s, the other): its code for giving way to another request that has been activated.
    ceder: Callable[[Any, Any], Motivo]
    # From a CUPS, the columns of the request with which the distributor orders a reconnection.
    de_una_reconexion: Callable[[str], dict[str, Any]] | None = None


@dataclass(frozen=True, kw_only=True)
class Plazos(tablas.Plazos):
    # From the payment, or from learning of a cut that should not have been made.
    reconectar: timedelta


class Cese(ConCampo):
    PASOS: ClassVar[Pasos]
    # Its rejection code for an essential supply.
    POR_ESENCIAL: ClassVar[str]
    # The process whose request reconnects a point that this one should not have disconnected.
    RECONECTA_CON: ClassVar[str]

    class Meta(MetaProceso):
        pass

    @property
    def cede_al_cambio(self) -> bool:
        return True

    @property
    def desconecta(self) -> bool:
        """Whether it is an order to disconnect the point."""
        return self.tipo not in self.TIPOS_SIN_VISITA

    @property
    def consta_hecho(self) -> bool:
        """Whether its disconnection is in the register. One that was then reconnected says so in `reconecta`."""
        return self.reconecta or self.estado in (Estado.ACTIVADA, Estado.CORTADA)

    @property
    def quita_el_suministro(self) -> bool:
        return self.desconecta and self.espera_a_id is None

    @property
    def fecha_para_el_cambio(self) -> date | None:
        return None if self.pagada or self.estado in TRAS_EL_CORTE else self.fecha_prevista

    @property
    def es_un_corte(self) -> bool:
        """Whether it leaves a point with no supply for a debt, and so keeps a cut's barred days."""
        return self.es_por_impago

    @property
    def acredita_el_pago(self) -> bool:
        """Whether it is the retailer's word that the point's debt is paid."""
        return False

    @property
    def comprueba_un_corte(self) -> bool:
        pagado = self.estado == Estado.POR_RECONECTAR or (self.acredita_el_pago and self.reconecta)
        return pagado and self.suministro.con_suministro

    def responder_con_aceptacion(self, t: Tramite) -> str:
        # No crew can have seen it before this transaction ends.
        self._recien_aceptada = True
        return frases(
            super().responder_con_aceptacion(t), self.PASOS.traspasar(self, t) if self.PASOS.traspasar else ""
        )

    # Giving way

    paralizar, reanudar = prioridad.paralizar, prioridad.reanudar

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        (self.rechazar_por_concurrencia if self.estado == Estado.RECIBIDA else self.cerrar_por_concurrencia)(t, otra)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return f"{self.responder_con_rechazo(t, [self.PASOS.ceder(self, otra)])} Se ha activado {otra}."

    def cerrar_por(self, t: Tramite, otra: Proceso) -> str:
        return f"{self.dar_por_no_realizada(t, self.PASOS.ceder(self, otra))} Se ha activado {otra}."

    @transicion("Cerrada por concurrencia", de=Estado.PARALIZADA, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return self.cerrar_por(t, otra)

    @transicion("Cerrada por el traspaso", de=TRAS_ACEPTAR, a=Estado.RECHAZADA_EN_CAMPO, paso="traspasar")
    def cerrar_por_traspaso(self, t: Tramite, activado: Proceso) -> str:
        return self.cerrar_por(t, activado)

    def exigir_que_pueda_haber_empezado(self, t: Tramite) -> None:
        # A flagged annulment may mean another request.
        anulacion = t.solicitud(self.anulacion_id or 0)
        if not self.cede_al_cambio or anulacion.codigos_de_aviso.count("discrepancia"):
            return
        # It has been off the crews' list since its annulment came.
        a_tiempo = anulacion.fecha_recepcion < (self.fecha_prevista or self.fin_del_preaviso(t))
        salio = self.trabajos_iniciados or (self.en_partes_desde or date.max) <= anulacion.fecha_recepcion
        if not salio and (a_tiempo or self._estaba_parada_al_pedir_su_anulacion()):
            cuando = "antes del día del corte o de la baja" if a_tiempo else "sin que saliera en los partes"
            causa = f"No se puede denegar: la anulación llegó {cuando}, y ningún trabajo podía haber empezado."
            raise ErrorDeNegocio(causa, codigo="antes_de_su_dia")

    def _estaba_parada_al_pedir_su_anulacion(self) -> bool:
        antes = self.eventos.filter(accion="pedir_anulacion").order_by("pk").values_list("antes", flat=True)
        return bool(self.retenciones or self.espera_a_id) or antes.last() in (Estado.RECIBIDA, Estado.PARALIZADA)

    # A reconnection that the distributor orders

    @transicion("Reconexión ordenada", de=Estado.RECIBIDA, a=Estado.POR_RECONECTAR, paso="de_una_reconexion")
    def pedir_la_reconexion(self, t: Tramite, ordenada_el: date, causa: str) -> str:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        reconexion.ordenar(self, t, ordenada_el)
        return causa

    @transicion(
        "Reconectada",
        de=Estado.POR_RECONECTAR,
        a=Estado.ANULADA,
        accion=reconexion.RECONECTAR,
        paso="de_una_reconexion",
    )
    def reconectar(self, t: Tramite, *, fecha: date | None = None) -> str:
        return reconexion.realizar(self, t, fecha)

    @transicion("Ya no hay que reconectar", de=Estado.POR_RECONECTAR, a=Estado.ANULADA, paso="de_una_reconexion")
    def dejar_sin_objeto(self, t: Tramite, otra: Proceso) -> str:
        return f"Se ha activado {otra}."

    def reconsiderar(self, t: Tramite, activada: Proceso | None) -> None:
        if self.estado != Estado.POR_RECONECTAR:
            super().reconsiderar(t, activada)
        elif activada and reconexion.sobra_tras(self, t, activada):
            self.dejar_sin_objeto(t, activada)

    @property
    def camino(self) -> Sequence[str]:
        return self.CAMINO if self.fichero_id else (Estado.POR_RECONECTAR,)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado == Estado.POR_RECONECTAR and self.fecha_comprometida:
            plazos[Plazo.RECONEXION] = self.fecha_comprometida
        return plazos

    # The hold

    def exigir(self, t: Tramite, antes: Antes, fecha: date) -> None:
        super().exigir(t, antes, fecha)
        # A cut that a crew may have made before it was held is recorded.
        por_hacer = antes is Antes.DE_ACTIVAR and not (self.trabajos_iniciados or self.pudo_hacerse_el(fecha))
        if (antes is Antes.DE_SALIR or por_hacer) and (causa := retencion.explicar(self, t)):
            raise ErrorDeNegocio(causa, codigo="retenida")

    @transicion("Autorizada", de=TRAS_ACEPTAR, si=[retencion.RETENIDA], accion=retencion.AUTORIZAR)
    def autorizar(self, t: Tramite, *, texto: str) -> str:
        """Only the causes that were flagged, which are those that the supervisor could see."""
        vistas = retencion.avisadas(self).values()
        self.autorizadas = f"{self.autorizadas} {self.retenciones}".strip()
        self._revisar_la_retencion(t)
        return frases(texto, *vistas)

    def _revisar_la_retencion(self, t: Tramite) -> None:
        if (causas := retencion.causas(self, t)) and self.estado != Estado.PARALIZADA:
            self._sacar_de_los_partes(t)
        if causas or self.retenciones:
            retencion.anotar(self, t, causas)

    # The crews' list

    def pudo_hacerse(self, t: Tramite) -> bool:
        if self.estado == Estado.PARALIZADA:
            return self.salio_antes_de(t.solicitud(self.retenida_por_id or 0))
        if self.consta_hecho or not self.desconecta:
            return False
        en_los_partes = self.estado in TRAS_ACEPTAR and self._sale_en_los_partes(t.hoy)
        return bool(self.trabajos_iniciados or self.en_partes_desde or en_los_partes)

    def salio_antes_de(self, cambio: Proceso) -> bool:
        """Whether a crew had it before the request that paralyses it came."""
        if self.trabajos_iniciados or self.en_partes_desde:
            return True
        llegada = cambio.fecha_recepcion
        return (self.fecha_aceptacion or llegada) < llegada and self._sale_en_los_partes(llegada)

    def _sale_en_los_partes(self, el_dia: date) -> bool:
        if self.espera_a_id or self.retenciones or not self.desconecta or self.__dict__.get("_recien_aceptada"):
            return False
        return self._su_dia_en_los_partes <= el_dia

    @property
    def _su_dia_en_los_partes(self) -> date:
        """A closure may be booked before its foreseen date."""
        return min(self.fecha_prevista or date.max, (self.adelantable and self.fecha_visita) or date.max)

    def _sacar_de_los_partes(self, t: Tramite) -> bool:
        """Keep the days on which it has been there, if it is: a cut made on one of them must stay recordable."""
        if estaba := self._sale_en_los_partes(t.hoy):
            self.en_partes_desde, self.en_partes_hasta = self.en_partes_desde or self._su_dia_en_los_partes, t.hoy
        return estaba

    def pudo_hacerse_el(self, fecha: date) -> bool:
        return (self.en_partes_desde or date.max) <= fecha <= (self.en_partes_hasta or date.min)

    def puede_adelantarse_al(self, fecha: date) -> bool:
        return self.adelantable or self.pudo_hacerse_el(fecha)

    # Notice, and barred days

    def fin_del_preaviso(self, t: Tramite) -> date:
        assert self.PLAZOS.preaviso
        return self.PLAZOS.preaviso(self, t)

    def _dia_de_corte_desde(self, t: Tramite, fecha: date) -> date:
        while self.es_un_corte and not se_puede_cortar(self, t, fecha):
            fecha += UN_DIA
        return fecha

    def en_dia_de_corte(self, t: Tramite, prevision: Prevision) -> Prevision:
        if (fecha := self._dia_de_corte_desde(t, prevision.fecha)) == prevision.fecha:
            return prevision
        return replace(prevision, fecha=fecha, movida=True, porque="no se corta en día inhábil ni en su víspera")

    def dia_vedado(self, t: Tramite, fecha: date) -> str | None:
        if self.es_un_corte and not se_puede_cortar(self, t, fecha):
            return f"No se puede cortar el {dia(fecha)}: es un día inhábil, o su víspera."
        return None

    def _seguir_en_dia_de_corte(self, t: Tramite) -> None:
        """Its first day, its foreseen one and its last each move on to one that is allowed, and past the notice."""
        if not (self.es_por_impago and self.estado in TRAS_ACEPTAR and self.fecha_prevista and self.es_un_corte):
            return

        def permitido(fecha: date) -> date:
            return self._dia_de_corte_desde(t, max(fecha, self.fin_del_preaviso(t)))

        self.fecha_minima = self.fecha_minima and permitido(self.fecha_minima)
        self.fecha_comprometida = self.fecha_comprometida and permitido(self.fecha_comprometida)
        if (nueva := permitido(self.fecha_prevista)) != self.fecha_prevista:
            if self._sacar_de_los_partes(t) or self.trabajos_iniciados:
                avisos.poner(self, t, CAMBIO_DE_DIA)
            self.mover_por_el_calendario(t, nueva)

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        if self.espera_a_id:
            raise agenda.fecha_no_valida("La fecha no se puede cambiar: ya se ha comunicado la del traspaso.")
        agenda.cambiar(self, t, fecha)
        if causa := self.dia_vedado(t, fecha):
            raise agenda.fecha_no_valida(causa)
        self._revisar_la_retencion(t)

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        """Only a date that staff give says that the cut was already made."""
        if not (fecha or self.trabajos_iniciados):
            if self.retenida_por_id:
                raise agenda.fecha_no_valida(
                    "Está paralizada por un cambio de comercializador: si el corte ya se hizo, indique qué día (fecha)."
                )
            if self.en_partes_hasta and (causa := retencion.explicar(self, t) or self.dia_vedado(t, t.hoy)):
                raise ErrorDeNegocio(causa, codigo="sin_fecha_del_corte", campo="fecha")
        return super().llevar_a_efecto(t, fecha, datos)

    # Its days and its hold follow whatever changes

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self._revisar_la_retencion(t)

    def al_cambiar_el_calendario(self, t: Tramite, dias: Collection[date]) -> None:
        super().al_cambiar_el_calendario(t, dias)
        self._seguir_en_dia_de_corte(t)
        self._revisar_la_retencion(t)

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        self._seguir_en_dia_de_corte(t)
        super().al_cambiar_el_punto(t)

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        if antes == Estado.PARALIZADA:
            self._seguir_en_dia_de_corte(t)
        elif antes in TRAS_ACEPTAR and self.estado not in TRAS_ACEPTAR and not self.consta_hecho:
            self._sacar_de_los_partes(t)
        self._revisar_la_retencion(t)
        super().tras_cambiar_de_estado(t, antes)
        prioridad.al_cambiar_de_estado(t, self, antes)

    def terminar(self, t: Tramite) -> None:
        self.estado_anterior, self.retenida_por_id = "", None
        super().terminar(t)
        if self.espera_a_id:
            # A transfer does not outlive its baja.
            cast(Activable, t.solicitud(self.espera_a_id)).ceder_definitivamente(t, self)
