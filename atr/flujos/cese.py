"""A request that takes the supply away: a baja or a cut."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, ClassVar, cast

from atr.flujos import retencion
from atr.flujos.campo import TRAS_ACEPTAR, ConCampo
from atr.flujos.prioridad import Paralizable
from atr.flujos.suministro import exigir_contrato, exigir_titular
from atr.models import Estado, Solicitud
from atr.nucleo import silencio
from atr.nucleo.acciones import Condicion, frases, transicion
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.tablas.calendario import UN_DIA

# After which a cut that is still open may end the contract (RD 88/2026, art. 40.2).
MESES_DE_CORTE = 2
TRAS_EL_CORTE = (Estado.CORTADA, Estado.POR_RECONECTAR)
AVISO_DE_PAGO = "La deuda se ha pagado, y este suministro ya no se puede cortar por ella: rechace la solicitud."
AVISO_DE_OTRO_DIA = (
    "Estaba en los partes, y los festivos lo han cambiado de día: avise a la cuadrilla. "
    "Si ya había cortado, anótelo con su fecha."
)
SE_PUEDE_ANOTAR = Condicion(
    lambda s: (
        s.estado != Estado.PARALIZADA
        or (s.solo_suspende and (s.estado_anterior == Estado.EN_CAMPO or s.pudo_hacerse_antes_de(s.retenida_por)))
    ),
    "está paralizada por un cambio de comercializador, y su cuadrilla no había salido",
)


def se_puede_cortar(s: Proceso, t: Tramite, fecha: date) -> bool:
    """Never on a non-working day, nor on its eve (RD 1434/2002, art. 57.3; RD 88/2026, art. 47.2)."""
    calendario = t.calendario.del_punto(s.suministro)
    return calendario.es_habil(fecha) and calendario.es_habil(fecha + UN_DIA)


def es_esencial(s: Proceso) -> bool:
    """A blank is not a no: it could be a hospital."""
    if not s.contrato.esencial:
        raise FaltaDato("No consta si el suministro es esencial (esencial).")
    return s.contrato.es_esencial


@regla("Si es por impago, el suministro no es esencial")
def no_es_esencial(s: Paralizable, t: Tramite) -> Veredicto:
    return not es_esencial(s) if s.es_por_impago else None


class Cese(Paralizable, ConCampo):
    # Its rejection code for an essential supply.
    POR_ESENCIAL: ClassVar[str]
    SIN_PASOS: ClassVar[Sequence[str]] = ("reprogramar",)

    class Meta(MetaProceso):
        pass

    @property
    def espera_a_un_traspaso(self) -> bool:
        return self.espera_a_id is not None

    @property
    def es_un_corte(self) -> bool:
        """Whether it leaves a point with no supply for a debt, and so keeps a cut's barred days."""
        return self.es_por_impago and not self.suministro.suspendido

    @property
    def acredita_el_pago(self) -> bool:
        """Whether it is the retailer's word that the point's debt is paid."""
        return False

    # The crews' list

    def estaba_en_los_partes(self, el_dia: date) -> bool:
        return (self.en_partes_desde or date.max) <= el_dia or self._sale_en_los_partes(el_dia)

    def _sale_en_los_partes(self, el_dia: date) -> bool:
        if self.espera_a_un_traspaso or self.retenciones or self.tipo in self.TIPOS_SIN_VISITA:
            return False
        return (self.fecha_aceptacion or el_dia) < el_dia and (self.fecha_prevista or date.max) <= el_dia

    def _sacar_de_los_partes(self, t: Tramite) -> bool:
        """Keep the days on which it has been there, if it is: a cut made on one of them must stay recordable."""
        if estaba := self._sale_en_los_partes(t.hoy):
            self.en_partes_desde, self.en_partes_hasta = self.en_partes_desde or self.fecha_prevista, t.hoy
        return estaba

    def _pudo_hacerse_el(self, fecha: date) -> bool:
        return (self.en_partes_desde or date.max) <= fecha <= (self.en_partes_hasta or date.min)

    def puede_adelantarse_al(self, fecha: date) -> bool:
        return self.adelantable or self._pudo_hacerse_el(fecha)

    # Barred days

    def fin_del_preaviso(self, t: Tramite) -> date:
        raise NotImplementedError

    def _dia_de_corte_desde(self, t: Tramite, fecha: date) -> date:
        while self.es_un_corte and not se_puede_cortar(self, t, fecha):
            fecha += UN_DIA
        return fecha

    def en_dia_de_corte(self, t: Tramite, prevision: Prevision) -> Prevision:
        if (fecha := self._dia_de_corte_desde(t, prevision.fecha)) == prevision.fecha:
            return prevision
        return replace(prevision, fecha=fecha, movida=True, porque="no se corta en día inhábil ni en su víspera")

    def exigir_dia_de_corte(self, t: Tramite, fecha: date) -> None:
        if self.es_un_corte and not se_puede_cortar(self, t, fecha):
            raise ErrorDeNegocio(f"No se puede cortar el {dia(fecha)}: es un día inhábil, o su víspera.")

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
                self.avisar(t, AVISO_DE_OTRO_DIA)
            self.mover_por_el_calendario(t, nueva)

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
        self._revisar_la_retencion(t)
        super().tras_cambiar_de_estado(t, antes)

    # The hold

    def _causas_de_retencion(self, t: Tramite) -> dict[str, str]:
        """Once the supply is cut, nothing is held: least of all its reconnection."""
        por_hacer = self.es_por_impago and self.estado in (*TRAS_ACEPTAR, Estado.PARALIZADA)
        return retencion.causas(self, t) if por_hacer else {}

    def _revisar_la_retencion(self, t: Tramite) -> None:
        if causas := self._causas_de_retencion(t):
            self._sacar_de_los_partes(t)
        if causas or self.retenciones:
            retencion.anotar(self, t, causas)

    def _exigir_que_no_este_retenida(self, t: Tramite) -> None:
        hasta = self.en_partes_hasta
        consejo = f" Si ya se había cortado, indique qué día (fecha), hasta el {dia(hasta)}." if hasta else ""
        retencion.exigir_que_no_haya(self._causas_de_retencion(t), consejo)

    @transicion("Autorizada", de=TRAS_ACEPTAR, si=[retencion.RETENIDA], accion=retencion.AUTORIZAR)
    def autorizar(self, t: Tramite, *, texto: str) -> str:
        """Only the causes that were flagged, which are those that the supervisor could see."""
        vistas = retencion.avisos(self)
        self.autorizadas = f"{self.autorizadas} {self.retenciones}".strip()
        self._revisar_la_retencion(t)
        return frases(texto, *vistas)

    # Carrying it out

    def cambiar_fecha_prevista(self, t: Tramite, fecha: date) -> None:
        if self.espera_a_un_traspaso:
            raise ErrorDeNegocio("La fecha no se puede cambiar: ya se ha comunicado al CUR la del traspaso.")
        super().cambiar_fecha_prevista(t, fecha)
        self.exigir_dia_de_corte(t, fecha)
        self._revisar_la_retencion(t)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        if not (self.trabajos_iniciados or self._pudo_hacerse_el(fecha)):
            self._exigir_que_no_este_retenida(t)
        super().comprobar_activacion(t, fecha)
        # The day for which it was on the list may have been barred only since.
        if fecha != self.en_partes_desde:
            self.exigir_dia_de_corte(t, fecha)
        if self.retenida_por_id and fecha > (llegada := t.solicitud(self.retenida_por_id).fecha_recepcion):
            raise ErrorDeNegocio(
                f"Está paralizada por un cambio de comercializador: solo se puede anotar un corte "
                f"hecho antes de que llegara, el {dia(llegada)} (fecha)."
            )

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        if self.retenida_por_id and not (fecha or self.trabajos_iniciados):
            raise ErrorDeNegocio(
                "Está paralizada por un cambio de comercializador: si el corte ya se hizo, indique qué día (fecha)."
            )
        if self.en_partes_hasta and not (fecha or self.trabajos_iniciados):
            # Only a date that staff give says that the cut was already made.
            self._exigir_que_no_este_retenida(t)
            self.exigir_dia_de_corte(t, t.hoy)
        return super().llevar_a_efecto(t, fecha, datos)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self.avisar_si(t, AVISO_DE_PAGO, self.pagada)
        self._revisar_la_retencion(t)

    def _esta_en_silencio(self, t: Tramite) -> bool:
        return t.tabla(silencio.en_silencio) and Solicitud.objects.filter(silencio.retenidas(), pk=self.pk).exists()

    def antes_de_salir(self, t: Tramite) -> None:
        if self.espera_a_un_traspaso:
            raise ErrorDeNegocio("El punto tiene un traspaso al CUR en curso, y el suministro debe seguir.")
        if self.cede_al_cambio and self._esta_en_silencio(t):
            raise ErrorDeNegocio(
                "La instalación está en silencio, y puede faltarle la anulación o el pago: ejecute antes «reanudar»."
            )
        if self.es_por_impago:
            self.comprobar_que_sigue_procediendo(t)
            self._exigir_que_no_este_retenida(t)

    def antes_de_empezar(self, t: Tramite) -> None:
        super().antes_de_empezar(t)
        self.exigir_dia_de_corte(t, t.hoy)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        return super().responder_con_aceptacion(t, fecha)

    def comprobar_que_sigue_procediendo(self, t: Tramite) -> None:
        """The last guard before a household loses its supply: the point may have changed since the acceptance."""
        exigir_contrato(self.suministro)
        if self.comercializador_vigente(t) != self.agente:
            raise ErrorDeNegocio("El punto ya no es del comercializador que lo pidió: rechace la solicitud en campo.")
        exigir_titular(self.contrato, self.titular_documento)
        if self.pagada:
            raise ErrorDeNegocio(AVISO_DE_PAGO)
        for otra in t.en_curso(self) if self.es_por_impago else ():
            if isinstance(otra, Cese) and otra.acredita_el_pago and otra.pk > self.pk:
                raise ErrorDeNegocio(f"La deuda se ha pagado, según {otra}: resuelva antes esa solicitud.")
        if self.es_por_impago and es_esencial(self):
            raise ErrorDeNegocio(
                f"El suministro es esencial, y no se puede cortar por impago: rechácela con {self.POR_ESENCIAL}."
            )

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        if self.estado == Estado.RECIBIDA:
            self.rechazar_por_concurrencia(t, otra)
        else:
            self.cerrar_por_concurrencia(t, otra)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return f"{self.responder_con_rechazo(t, [Motivo(self.POR_CONCURRENCIA)])} Se ha activado {otra}."

    @transicion("Cerrada por concurrencia", de=Estado.PARALIZADA, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        cierre = self.dar_por_no_realizada(t, Motivo(self.POR_CONCURRENCIA), tipo_cierre=self.CIERRE_POR_CONCURRENCIA)
        return f"{cierre} Se ha activado {otra}."

    @transicion("Cerrada por el traspaso al CUR", de=TRAS_ACEPTAR, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_traspaso(self, t: Tramite, activado: Proceso) -> str:
        return f"{self.dar_por_no_realizada(t, Motivo(self.POR_CONCURRENCIA))} Se ha activado {activado}."

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.espera_a_id:
            # A transfer does not outlive its baja.
            cast(Paralizable, t.solicitud(self.espera_a_id)).ceder_definitivamente(t, self)
