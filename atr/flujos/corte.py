"""The flowchart of a baja that may be a cut which stays open: the point is suspended, and then it is reconnected or,
after two months, left with no contract. Its retailer says that the debt is paid by annulling it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Self

from dateutil.relativedelta import relativedelta

from atr.flujos import cese, palabras, prioridad, reconexion
from atr.flujos.activacion import ACTIVAR, SIN_ESPERAR_A_OTRA, SIN_INCIDENCIA, TRAS_ACEPTAR
from atr.flujos.campo import RECHAZAR_EN_CAMPO
from atr.flujos.cese import MESES_DE_CORTE, SE_PUEDE_ANOTAR, Cese
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.models import Estado, Plazo
from atr.nucleo import avisos, decision, formularios, permisos
from atr.nucleo.acciones import Accion, Segun, frases, transicion
from atr.nucleo.decision import APROBAR, DENEGAR
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import CON_ANULACION, SIN_ANULACION, MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Aviso, Palabras
from atr.nucleo.vigencia import Antes
from maestras.models import Agente

ANULABLE = (Estado.RECIBIDA, *TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA)
RECHAZADA_O_ANULADA = Segun(lambda s: bool(s.motivo), Estado.RECHAZADA_EN_CAMPO, Estado.ANULADA)
PAGADA_CON_ORDEN_DE_CORTE = Aviso(
    "pagada_con_orden_de_corte",
    "La deuda se ha pagado cuando la cuadrilla ya tenía la orden de corte. Avísela: si ya ha cortado, debe reconectar.",
)


DESHACER_EL_CORTE = replace(
    RECHAZAR_EN_CAMPO,
    titulo="Deshacer el corte",
    ayuda="Si no debió hacerse: se comunica el rechazo, y se ordena la reconexión sin cargo.",
)
DAR_DE_BAJA = Accion(
    "Dar de baja",
    permisos.ACTIVAR,
    formularios.Activar,
    "Tras dos meses de corte, termina el contrato de acceso. No se puede deshacer.",
)


@dataclass(frozen=True, kw_only=True)
class Pasos(cese.Pasos):
    # As `activar`, for a cut that has lasted two months.
    dar_de_baja: Callable[..., str]


def _por_reconectar_si_se_corto(si_no: Estado) -> Segun:
    return Segun(lambda s: s.estado == Estado.CORTADA, Estado.POR_RECONECTAR, si_no, [Estado.CORTADA])


class Corte(Cese):
    PASOS: ClassVar[Pasos]
    # The `tipo` of a cut. Any other is a baja.
    TIPO_DE_CORTE: ClassVar[str]

    class Meta(MetaProceso):
        pass

    @property
    def solo_suspende(self) -> bool:
        return self.tipo == self.TIPO_DE_CORTE

    @property
    def columna_de_concurrencia(self) -> str:
        """Once it is paid, it blocks nothing."""
        return "" if self.pagada or self.estado == Estado.POR_RECONECTAR else self.fila_de_concurrencia

    @property
    def la_sustituye_su_traspaso(self) -> bool:
        return self.espera_a_id is not None

    @property
    def camino(self) -> Sequence[str]:
        if self.la_sustituye_su_traspaso:
            return (Estado.RECIBIDA, Estado.ACEPTADA)
        if not self.solo_suspende:
            return self.CAMINO
        if not self.fichero_id:
            return super().camino
        return (*self.CAMINO[:-1], Estado.CORTADA, *([Estado.POR_RECONECTAR] if self.reconecta else []))

    @property
    def palabras(self) -> Palabras:
        if not self.solo_suspende:
            return palabras.BAJA._replace(titulo=f"Baja de {self.SECTOR}")
        finales: dict[str, str] = {
            Estado.ACTIVADA: palabras.BAJA.hecha,
            Estado.ANULADA: "Reconectada" if self.vinculada_id else palabras.PAGADA,
            Estado.RECHAZADA_EN_CAMPO: "Corte deshecho" if self.reconecta else "",
        }
        titulo = "Reconexión tras un corte" if self.reconecta else palabras.CORTE.titulo
        return palabras.CORTE._replace(titulo=titulo, final=finales.get(self.estado, ""))

    def acciones(self) -> dict[str, Accion]:
        acciones = super().acciones()
        if self.estado == Estado.CORTADA and "rechazar_en_campo" in acciones:
            acciones["rechazar_en_campo"] = DESHACER_EL_CORTE
        return acciones

    # The cut, and the baja after it

    @transicion(
        "Activada",
        de=(*TRAS_ACEPTAR, Estado.PARALIZADA),
        a=Segun(lambda s: s.solo_suspende, Estado.CORTADA, Estado.ACTIVADA, seguro_desde=[Estado.PARALIZADA]),
        si=[SIN_INCIDENCIA, SIN_ANULACION, SIN_ESPERAR_A_OTRA, SE_PUEDE_ANOTAR],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        detalle = self.llevar_a_efecto(t, fecha, datos)
        if self.solo_suspende:
            # The crew's work is done, and a switch that held it now has to reconnect the point.
            self.trabajos_iniciados, self.estado_anterior, self.retenida_por_id = False, "", None
            avisos.retirar_todos(self)
        return detalle

    def ensayos(self) -> dict[str, Callable[[Tramite, date], None]]:
        return super().ensayos() | {"dar_de_baja": lambda t, fecha: self.exigir(t, Antes.DE_DAR_DE_BAJA, fecha)}

    @transicion(
        "Dada de baja tras el corte", de=Estado.CORTADA, a=Estado.ACTIVADA, si=[SIN_ANULACION], accion=DAR_DE_BAJA
    )
    def dar_de_baja(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        """`fecha_fin` stays the day of the cut, which is what was asked for and what the reports measure."""
        fecha = fecha or t.hoy
        self.exigir(t, Antes.DE_DAR_DE_BAJA, fecha)
        self.fecha_notificacion, self.limite_notificacion = None, self.limite_para_notificar(t, fecha)
        return frases(f"Con efecto del {dia(fecha)}", self.PASOS.dar_de_baja(self, t, fecha, **datos))

    @transicion(
        "Rechazada en campo",
        de=(*TRAS_ACEPTAR, Estado.CORTADA),
        a=_por_reconectar_si_se_corto(Estado.RECHAZADA_EN_CAMPO),
        si=[SIN_ANULACION],
        accion=RECHAZAR_EN_CAMPO,
    )
    def rechazar_en_campo(
        self, t: Tramite, *, motivo: str, texto: str = "", tipo_cierre: str = "", **de_gas: Any
    ) -> str:
        """A cut that should not have been made is undone, free of charge."""
        self.medir_el_rechazo(t)
        if self.estado == Estado.CORTADA:
            reconexion.ordenar(self, t, t.hoy)
        return self.dar_por_no_realizada(t, decision.motivo_elegido(self, t, motivo, texto), texto, tipo_cierre)

    # Paying is annulling

    def ha_empezado(self) -> bool:
        return self.trabajos_iniciados and not self.solo_suspende

    @transicion(
        "Anulada", de=ANULABLE, a=_por_reconectar_si_se_corto(Estado.ANULADA), si=[CON_ANULACION], accion=APROBAR
    )
    def aprobar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        pagada_el = t.solicitud(self.anulacion_id or 0).fecha_recepcion
        con_cuadrilla = self.pudo_hacerse(t)
        if self.estado == Estado.CORTADA:
            reconexion.ordenar(self, t, pagada_el)
        elif self.solo_suspende and self.punto and (con_cuadrilla or self.punto.suspendido):
            # This one ends, but the supply may be cut without its having been recorded here.
            abierta = reconexion.pendiente(self, t) or self.reconectar_por_pago(
                t, self.comercializador, self.datos["CUPS"], pagada_el
            )
            if con_cuadrilla and not self.punto.suspendido:
                avisos.poner(abierta, t, PAGADA_CON_ORDEN_DE_CORTE)
        if self.solo_suspende:
            self._anotar_el_pago(t)
        return frases(decision.dar_por_anulada(self, t, texto), "Hay que reconectar el punto" if self.reconecta else "")

    @transicion("Anulación denegada", de=ANULABLE, si=[CON_ANULACION], accion=DENEGAR)
    def denegar_anulacion(self, t: Tramite, *, texto: str) -> str:
        return decision.seguir_sin_anular(self, t, texto)

    def _anotar_el_pago(self, t: Tramite) -> None:
        """The debt that is paid is also that of any baja for non-payment in progress."""
        for otra in prioridad.concurrentes(t, self):
            if otra.es_por_impago and not otra.solo_suspende:
                otra.pagada = True

    # The reconnection

    @classmethod
    def reconectar_por_pago(cls, t: Tramite, agente: Agente, cups: str, pagada_el: date, **nombre: str) -> Self:
        """For a cut that Relevo has not recorded. `nombre` has its sender, reference and sequence, if not ours."""
        assert cls.PASOS.de_una_reconexion
        nueva = cls.crear_de_oficio(t, agente, cups[:20], **cls.PASOS.de_una_reconexion(cups) | nombre)
        nueva._anotar_el_pago(t)
        nueva.pedir_la_reconexion(t, pagada_el, "El comercializador comunica el pago de un corte que no está anotado.")
        return nueva

    @transicion("Reconectada", de=Estado.POR_RECONECTAR, a=RECHAZADA_O_ANULADA, accion=reconexion.RECONECTAR)
    def reconectar(self, t: Tramite, *, fecha: date | None = None) -> str:
        return reconexion.realizar(self, t, fecha)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        # The baja after a cut is notified from its own day, which is not `fecha_fin`.
        tras_el_corte = self.solo_suspende and self.estado == Estado.ACTIVADA
        plazos = {} if tras_el_corte else super().plazos_abiertos(t)
        if (
            (tras_el_corte or self.estado == Estado.CORTADA)
            and self.limite_notificacion
            and not self.fecha_notificacion
        ):
            plazos[Plazo.NOTIFICACION] = self.limite_notificacion
        return plazos

    # When another request prevails

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        if self.estado != Estado.POR_RECONECTAR:
            super().ceder_definitivamente(t, otra)

    @transicion(
        "Cerrada por concurrencia", de=(*TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA), a=Estado.RECHAZADA_EN_CAMPO
    )
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return self.cerrar_por(t, otra)

    @transicion("Ya no hay que reconectar", de=Estado.POR_RECONECTAR, a=RECHAZADA_O_ANULADA)
    def dejar_sin_objeto(self, t: Tramite, otra: Proceso) -> str:
        """The fee stays with the retailer whose debt was paid."""
        con_cargo = otra.reconecta and otra.familia == prioridad.CAMBIO and not reconexion.es_gratuita(self)
        return frases(
            f"Se ha activado {otra}", cobrar_la_reconexion(t, self, otra.fecha_fin or t.hoy) if con_cargo else ""
        )


# Entries for the tables


def tras_dos_meses(s: Corte, t: Tramite, fecha: date) -> str | None:
    if fecha > t.hoy:
        return f"La fecha de la baja ({dia(fecha)}) no puede ser futura."
    if fecha < (primero := (s.fecha_fin or t.hoy) + relativedelta(months=MESES_DE_CORTE)):
        return f"El corte debe durar dos meses antes de la baja: se cumplen el {dia(primero)}."
    return None


def ya_no_suspendido(s: Corte, t: Tramite, fecha: date) -> str | None:
    if s.suministro.suspendido:
        return None
    return "El punto ya no consta como suspendido por impago: corrija sus datos, o rechace el corte en campo."


def ya_hecho(s: Corte) -> bool:
    return s.estado == Estado.CORTADA


def por_hacer(s: Corte) -> bool:
    return s.estado != Estado.CORTADA
