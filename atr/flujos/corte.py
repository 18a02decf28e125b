"""The flowchart of a baja that may be a cut which stays open: the point is suspended, and then it is reconnected or,
after two months, left with no contract. Its retailer says that the debt is paid by annulling it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, ClassVar, Self

from dateutil.relativedelta import relativedelta

from atr.flujos import agenda, cese, palabras, prioridad
from atr.flujos.activacion import ACTIVAR, EN_MARCHA, SIN_ESPERAR_A_OTRA, TRAS_ACEPTAR, Antes
from atr.flujos.campo import RECHAZAR_EN_CAMPO
from atr.flujos.cese import MESES_DE_CORTE, SE_PUEDE_ANOTAR, TRAS_EL_CORTE, Cese
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.formatos.datos import Datos
from atr.models import Estado, Plazo
from atr.nucleo import avisos, decision, formularios, permisos, tablas
from atr.nucleo.acciones import Accion, Segun, frases, transicion
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import APROBAR, CON_ANULACION, DENEGAR, SIN_ANULACION, MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Aviso, Palabras, aviso
from maestras.models import Agente, EstadoPunto
from maestras.registro.aplicacion import Efecto

ANULABLE = (Estado.RECIBIDA, *TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA)
RECHAZADA_O_ANULADA = Segun(lambda s: bool(s.motivo), Estado.RECHAZADA_EN_CAMPO, Estado.ANULADA)
PAGADA_CON_ORDEN_DE_CORTE = Aviso(
    "pagada_con_orden_de_corte",
    "La deuda se ha pagado cuando la cuadrilla ya tenía la orden de corte. Avísela: si ya ha cortado, debe reconectar.",
)
_YA_NO_SUSPENDIDO = "El punto ya no consta como suspendido por impago: corrija sus datos, o rechace el corte en campo."


class Reconectar(formularios.Activar):
    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha de la reconexión"


RECONECTAR = Accion("Reconectar", permisos.ACTIVAR, Reconectar, "El punto vuelve a estar en servicio.", "principal")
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
    # From a CUPS, the request that stands for a cut that Relevo has not recorded.
    suponer_un_corte: Callable[[str], Datos]


@dataclass(frozen=True, kw_only=True)
class Plazos(tablas.Plazos):
    # From the payment.
    reconectar: timedelta


def _por_reconectar_si_se_corto(si_no: Estado) -> Segun:
    return Segun(lambda s: s.estado == Estado.CORTADA, Estado.POR_RECONECTAR, si_no, [Estado.CORTADA])


class Corte(Cese):
    PASOS: ClassVar[Pasos]
    PLAZOS: ClassVar[Plazos]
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
        return "" if self.estado == Estado.POR_RECONECTAR else self.fila_de_concurrencia

    @property
    def fecha_para_el_cambio(self) -> date | None:
        return None if self.estado in TRAS_EL_CORTE else self.fecha_prevista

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
            return (Estado.POR_RECONECTAR,)
        return (*self.CAMINO[:-1], Estado.CORTADA, *([Estado.POR_RECONECTAR] if self.reconecta else []))

    @property
    def palabras(self) -> Palabras:
        if not self.solo_suspende:
            return palabras.BAJA._replace(titulo=f"Baja de {self.SECTOR}")
        finales: dict[str, str] = {
            Estado.ACTIVADA: palabras.BAJA.hecha,
            Estado.ANULADA: palabras.PAGADA,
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
        de=(*EN_MARCHA, Estado.PARALIZADA),
        a=Segun(lambda s: s.solo_suspende, Estado.CORTADA, Estado.ACTIVADA, seguro_desde=[Estado.PARALIZADA]),
        si=[SIN_ANULACION, SIN_ESPERAR_A_OTRA, SE_PUEDE_ANOTAR],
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
    def rechazar_en_campo(self, t: Tramite, *, motivo: str, texto: str = "", tipo_cierre: str = "") -> str:
        """A cut that should not have been made is undone, free of charge."""
        self.medir_el_rechazo(t)
        if self.estado == Estado.CORTADA:
            self._ordenar_la_reconexion(t, t.hoy)
        return self.dar_por_no_realizada(t, decision.motivo_elegido(self, t, motivo, texto), texto, tipo_cierre)

    # Paying is annulling

    def ha_empezado(self) -> bool:
        return self.trabajos_iniciados and not self.solo_suspende

    @transicion(
        "Anulada", de=ANULABLE, a=_por_reconectar_si_se_corto(Estado.ANULADA), si=[CON_ANULACION], accion=APROBAR
    )
    def aprobar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        pagada_el = t.solicitud(self.anulacion_id or 0).fecha_recepcion
        con_cuadrilla = self.trabajos_iniciados or self.estaba_en_los_partes(t.hoy)
        if self.estado == Estado.CORTADA:
            self._ordenar_la_reconexion(t, pagada_el)
        elif self.solo_suspende and self.punto and (con_cuadrilla or self.punto.suspendido):
            # This one ends, but the supply may be cut without its having been recorded here.
            reconexion = self.abrir_reconexion(t, self.agente, self.datos["CUPS"], pagada_el)
            if con_cuadrilla:
                avisos.poner(reconexion, t, PAGADA_CON_ORDEN_DE_CORTE)
        if self.solo_suspende:
            self._anotar_el_pago(t)
        return frases(decision.dar_por_anulada(self, t, texto), "Hay que reconectar el punto" if self.reconecta else "")

    @transicion("Anulación denegada", de=ANULABLE, si=[CON_ANULACION], accion=DENEGAR)
    def denegar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        return decision.seguir_sin_anular(self, t, texto)

    def _anotar_el_pago(self, t: Tramite) -> None:
        """The debt that is paid is also that of any baja for non-payment in progress."""
        for otra in prioridad.concurrentes(t, self):
            if otra.es_por_impago and not otra.solo_suspende:
                otra.pagada = True

    # The reconnection

    def _ordenar_la_reconexion(self, t: Tramite, desde: date) -> None:
        self.reconecta, self.fecha_prevista, self.fecha_comprometida = True, t.hoy, desde + self.PLAZOS.reconectar
        avisos.retirar_todos(self)

    @classmethod
    def abrir_reconexion(cls, t: Tramite, agente: Agente, cups: str, pagada_el: date, **nombre: str) -> Self:
        """For a cut that Relevo has not recorded. `nombre` has its sender, reference and sequence, if not ours."""
        campos = {"tipo": cls.TIPO_DE_CORTE, "datos": cls.PASOS.suponer_un_corte(cups), "secuencia": "01"}
        nueva = cls.crear_de_oficio(t, agente, cups[:20], **campos | nombre)
        nueva.pedir_la_reconexion(t, pagada_el)
        return nueva

    @transicion("Reconexión ordenada", de=Estado.RECIBIDA, a=Estado.POR_RECONECTAR)
    def pedir_la_reconexion(self, t: Tramite, pagada_el: date) -> str:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        self._ordenar_la_reconexion(t, pagada_el)
        self._anotar_el_pago(t)
        return "El comercializador comunica el pago de un corte que no está anotado."

    @transicion("Reconectada", de=Estado.POR_RECONECTAR, a=RECHAZADA_O_ANULADA, accion=RECONECTAR)
    def reconectar(self, t: Tramite, *, fecha: date | None = None) -> str:
        """Free of charge if the cut should not have been made."""
        punto, fecha = self.suministro, fecha or t.hoy
        primero, que = self._primer_dia_para_reconectar()
        if not primero <= fecha <= t.hoy:
            raise agenda.fecha_no_valida(
                f"La reconexión ({dia(fecha)}) no puede ser futura, ni anterior al {dia(primero)}, día del {que}."
            )
        if not punto.suspendido:
            return "El punto no constaba como suspendido."
        estado = {"con_impago": False} if punto.cortado else {"estado": EstadoPunto.EN_SERVICIO.value}
        t.aplicar(self, Efecto(fecha=fecha, punto=estado))
        cargo = "Sin cargo" if self.motivo else cobrar_la_reconexion(t, self, fecha)
        return frases(f"El {dia(fecha)}", cargo, "Sigue cortado por la distribuidora" if punto.cortado else "")

    def _primer_dia_para_reconectar(self) -> tuple[date, str]:
        corte = (self.fecha_fin or self.fecha_recepcion, "corte")
        if self.motivo or self.fecha_comprometida is None:
            return corte
        pago = (self.fecha_comprometida - self.PLAZOS.reconectar, "pago")
        return max(corte, pago) if self.fecha_fin else pago

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        # The baja after a cut is notified from its own day, which is not `fecha_fin`.
        tras_el_corte = self.solo_suspende and self.estado == Estado.ACTIVADA
        plazos = {} if tras_el_corte else super().plazos_abiertos(t)
        if self.estado == Estado.POR_RECONECTAR and self.fecha_comprometida:
            plazos[Plazo.RECONEXION] = self.fecha_comprometida
        elif (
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
        elif otra.reconecta or not self.suministro.contratado:
            # One that did not know of the cut has reconnected nothing, and so the order stands.
            self.dejar_sin_objeto(t, otra)

    @transicion(
        "Cerrada por concurrencia", de=(*TRAS_ACEPTAR, Estado.PARALIZADA, Estado.CORTADA), a=Estado.RECHAZADA_EN_CAMPO
    )
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso) -> str:
        return self.cerrar_por(t, otra)

    @transicion("Ya no hay que reconectar", de=Estado.POR_RECONECTAR, a=RECHAZADA_O_ANULADA)
    def dejar_sin_objeto(self, t: Tramite, otra: Proceso) -> str:
        return f"Se ha activado {otra}."


# Entries for the tables


def tras_dos_meses(s: Corte, t: Tramite, fecha: date) -> str | None:
    if fecha > t.hoy:
        return f"La fecha de la baja ({dia(fecha)}) no puede ser futura."
    if fecha < (primero := (s.fecha_fin or t.hoy) + relativedelta(months=MESES_DE_CORTE)):
        return f"El corte debe durar dos meses antes de la baja: se cumplen el {dia(primero)}."
    return None


def sigue_suspendido(s: Corte, t: Tramite, fecha: date) -> str | None:
    return None if s.suministro.suspendido else _YA_NO_SUSPENDIDO


def sin_reconexion_pendiente(s: Corte, t: Tramite, fecha: date) -> str | None:
    for otra in prioridad.concurrentes(t, s):
        if otra.estado == Estado.POR_RECONECTAR:
            return f"El punto tiene pendiente la reconexión de {otra}: anótela antes."
    return None


@aviso(_YA_NO_SUSPENDIDO)
def ya_no_suspendido(s: Corte, t: Tramite) -> bool:
    return s.estado == Estado.CORTADA and not s.suministro.suspendido
