"""A request with a foreseen date and a limit, which ends by being activated: by staff, or by itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from django.utils.functional import classproperty

from atr.flujos import suministro
from atr.models import Espera, Estado, Plazo
from atr.nucleo import formularios, permisos, tablas, vigencia
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import SIN_ANULACION, MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Predicado, aviso
from atr.nucleo.vigencia import Antes, Exige
from maestras.models.contratos import NO_ESENCIAL
from maestras.registro.posteriores import posteriores

EN_MARCHA = (Estado.ACEPTADA, Estado.EN_CAMPO)
TRAS_ACEPTAR = (*EN_MARCHA, Estado.EN_INCIDENCIA)
SIN_ESPERAR_A_OTRA = Condicion(lambda s: s.espera_a_id is None, "su punto tiene un traspaso en curso")
SIN_INCIDENCIA = Condicion(
    lambda s: s.estado != Estado.EN_INCIDENCIA or s.aplazada_hasta is not None, "tiene una incidencia abierta"
)
ACTIVAR = Accion(
    "Activar",
    permisos.ACTIVAR,
    formularios.Activar,
    "Se actualiza el punto de suministro y se envía la activación. No se puede deshacer.",
    "principal",
)


@dataclass(frozen=True, kw_only=True)
class Pasos(tablas.Pasos):
    # (s, t, the day, the form's other fields): it changes the point and sends the activation.
    activar: Callable[..., str]


@dataclass(frozen=True, kw_only=True)
class Fechas:
    # The date that follows from what was asked.
    prever: Callable[[Any, Any], Prevision] | None = None
    # The rules that bind any date, staff's included.
    ajustar: Callable[[Any, Any, Prevision], Prevision] = lambda s, t, prevision: prevision
    # What else follows from taking a foreseen date.
    al_fijar: Sequence[Callable[[Any], None]] = ()
    # (s, today): that of its activation, if staff give none.
    de_activacion: Callable[[Any, date], date] = lambda s, hoy: hoy
    # On accepting it: from when it takes effect, if before it is done. Its limits are met on the day that it is done.
    retroactiva: Callable[[Any, Any], date | None] | None = None
    # Whether its visit avoids the holidays of the point's town, if not as `agenda.visita_cuanto_antes` says.
    elige_el_dia: Predicado | None = None


class Activable(Proceso):
    PASOS: ClassVar[Pasos]
    FECHAS: ClassVar[Fechas] = Fechas()
    # If there are any, it activates by itself on its date, unless one of these leaves it to staff.
    SE_ACTIVA_SOLA_SALVO: ClassVar[Sequence[tuple[Espera, Predicado]]] = ()

    class Meta(MetaProceso):
        pass

    @classproperty
    def ACTIVA_SOLA(cls) -> bool:
        return bool(cls.SE_ACTIVA_SOLA_SALVO)

    def exigir(self, t: Tramite, antes: Antes, fecha: date) -> None:
        vigencia.exigir(self, t, antes, fecha)

    def reconsiderar(self, t: Tramite, activada: Proceso | None) -> None:
        suministro.seguir_al_titular(self, t, activada)
        super().reconsiderar(t, activada)

    # Its date

    def adoptar(self, prevision: Prevision) -> str:
        """Take a foreseen date, and return its line for the history."""
        self.fecha_prevista = prevision.fecha
        self.motivo_fecha = prevision.motivo or (self.FORMATO.por_otra_fecha if prevision.movida else "")
        self.adelantable = prevision.adelantable
        self.fecha_minima = None if prevision.adelantable else prevision.fecha
        self.fecha_comprometida = None if prevision.cuanto_antes else prevision.fecha
        for seguir in self.FECHAS.al_fijar:
            seguir(self)
        motivo = f" (motivo {self.motivo_fecha})" if self.motivo_fecha else ""
        return f"Prevista para el {dia(prevision.fecha)}: {prevision.porque}{motivo}."

    def fecha_de_activacion(self, hoy: date) -> date:
        return self.fecha_retroactiva or self.FECHAS.de_activacion(self, hoy)

    def puede_adelantarse_al(self, fecha: date) -> bool:
        return self.adelantable

    # Its activation

    @transicion(
        "Activada",
        de=TRAS_ACEPTAR,
        a=Estado.ACTIVADA,
        si=[SIN_INCIDENCIA, SIN_ANULACION, SIN_ESPERAR_A_OTRA],
        accion=ACTIVAR,
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        return self.llevar_a_efecto(t, fecha, datos)

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        efecto = fecha or self.fecha_de_activacion(t.hoy)
        self.fecha_fin = hecha = self._dia_en_que_se_hace(t, efecto)
        self.comprobar_activacion(t, hecha)
        self.limite_notificacion = self.limite_para_notificar(t, hecha)
        hallados = self.anotar_defectos(t, "activar", datos.get("defectos", ()), hecha)
        return frases(f"Con efecto del {dia(efecto)}", self.PASOS.activar(self, t, efecto, **datos), hallados)

    def anotar_defectos(self, t: Tramite, accion: str, codigos: Sequence[str], fecha: date) -> str:
        """Before the action's message is written."""
        anotar = self.FORMATO.anotar_defectos
        return anotar(self, t, accion, codigos, fecha) if codigos and anotar else ""

    def _dia_en_que_se_hace(self, t: Tramite, efecto: date) -> date:
        return max(efecto, t.hoy) if self.fecha_retroactiva else efecto

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        self.exigir(t, Antes.DE_ACTIVAR, self._dia_en_que_se_hace(t, fecha))

    def ensayos(self) -> dict[str, Callable[[Tramite, date], None]]:
        """By action, the guard that a page can run beforehand, since it changes nothing."""
        return {"activar": self.comprobar_activacion}

    # Without a clerk: see `atr.servicios.activacion_automatica`

    def por_que_espera(self, t: Tramite) -> Espera | None:
        """What keeps it from activating by itself, as far as can be told without trying."""
        return next((causa for causa, se_da in self.SE_ACTIVA_SOLA_SALVO if se_da(self, t)), None)

    def activar_sola(self, t: Tramite) -> None:
        """With effect from its foreseen date or, if it waited for its point to change, from the day that it did."""
        fecha = self.fecha_prevista or t.hoy
        if fecha < t.hoy and Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores) in self.SIGUE_VALIENDO:
            fecha = max([fecha, *(uno.fecha for uno in posteriores(self.suministro, fecha))])
        self.activar(t, fecha=self.fecha_retroactiva or fecha)

    def planificar(self, t: Tramite) -> None:
        """Whatever has changed may be the cause for which it waited, so the next round on its date tries it."""
        if not self.SE_ACTIVA_SOLA_SALVO or self.__dict__.get("_aplazada"):
            return
        self.intentar_el = self.fecha_prevista if self.estado == Estado.ACEPTADA else None
        if self.abierta and self.estado != Estado.RECIBIDA:
            causa = self.por_que_espera(t)
            # What a failed attempt found stands until its point changes, or until the next one.
            if causa or not (self.espera_detalle and self.intentar_el and self.intentar_el <= t.hoy):
                self.espera, self.espera_detalle = str(causa or ""), ""

    def aplazar(self, t: Tramite, causa: Espera, detalle: str = "") -> None:
        """Leave it to staff. It is tried again when anything changes, and in any case once a day."""
        self.espera, self.espera_detalle, self.intentar_el = causa.value, detalle, t.hoy + timedelta(days=1)
        self._aplazada = True

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        super().al_cambiar_el_punto(t)
        self._aplazada, self.espera_detalle = False, ""
        self.planificar(t)

    # Its limits

    def limite_para_notificar(self, t: Tramite, activada_el: date) -> date:
        return t.calendario.sumar_habiles(activada_el, self.PLAZOS.habiles_para_notificar)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado in EN_MARCHA:
            self.limite_fin = self.PLAZOS.activar(self, t) + timedelta(days=self.dias_suspendida)
            # While it waits for another request, the date to meet is that one's.
            if self.espera_a_id is None:
                plazos[Plazo.ACTIVACION] = self.limite_fin
        elif self.estado == Estado.EN_INCIDENCIA and self.limite_espera:
            plazos[Plazo.INCIDENCIA] = self.limite_espera
        elif self.estado == Estado.ACTIVADA and self.fecha_fin and not self.fecha_notificacion:
            plazos[Plazo.NOTIFICACION] = self.limite_notificacion = self.limite_para_notificar(t, self.fecha_fin)
        self.planificar(t)
        return plazos

    # What a switch asks of the others on its point: see `prioridad`

    @property
    def cede_al_cambio(self) -> bool:
        return False

    @property
    def es_por_impago(self) -> bool:
        return False

    @property
    def solo_suspende(self) -> bool:
        """Whether it is a cut, after which the contract lives on."""
        return False

    @property
    def motivo_para_el_cambio(self) -> str:
        """The sector's code for a switch that is moved back to this one's date."""
        return self.FORMATO.por_otra_fecha

    @property
    def fecha_para_el_cambio(self) -> date | None:
        """The day on which it would take the supply from its retailer."""
        return self.fecha_prevista

    @property
    def quita_el_suministro(self) -> bool:
        """Whether carrying it out leaves a household without supply."""
        return False

    def pudo_hacerse(self, t: Tramite) -> bool:
        """Whether a crew may have taken the supply away unrecorded: one that works from paper leaves no trace."""
        return False

    @property
    def comprueba_un_corte(self) -> bool:
        """Whether it is the reconnection after a paid cut that a crew may have made, and the register does not have."""
        return False

    def ceder_definitivamente(self, t: Tramite, otra: Proceso) -> None:
        raise NotImplementedError


# Entries for the tables

# What leaves any request to staff. The first that applies is the one that its page names.
EN_CAMPO_O_ANULADA: Sequence[tuple[Espera, Predicado]] = (
    (Espera.CAMPO, lambda s, t: s.trabajos_iniciados or s.fecha_visita is not None or s.visita_fallida),
    (Espera.RECONEXION, lambda s, t: s.reconecta),
    (Espera.ANULACION, lambda s, t: s.anulacion_id is not None),
)
CON_AVISO_O_A_MANO: Sequence[tuple[Espera, Predicado]] = (
    (Espera.AVISO, lambda s, t: bool(s.aviso)),
    (Espera.MANUAL, lambda s, t: s.CODIGO in t.distribuidora.activacion_manual),
)


def dia_prometido(s: Activable, hoy: date) -> date:
    """For a change on paper: the day that it was promised for, however late it is typed."""
    en_papel = not (s.adelantable or s.trabajos_iniciados or s.reconecta or s.fecha_visita)
    return min(s.fecha_prevista, hoy) if en_papel and s.fecha_prevista else hoy


def en_fecha(s: Activable, t: Tramite, fecha: date) -> str | None:
    if fecha > t.hoy:
        return f"La fecha ({dia(fecha)}) no puede ser futura (fecha)."
    if s.fecha_aceptacion and fecha < s.fecha_aceptacion:
        return (
            f"La fecha ({dia(fecha)}) no puede ser anterior a la de aceptación, el {dia(s.fecha_aceptacion)} (fecha)."
        )
    if s.fecha_prevista and fecha < s.fecha_prevista and not s.puede_adelantarse_al(fecha):
        verbo = s.palabras.verbo.lower() or "activar"
        return f"No se puede {verbo} antes de su fecha prevista, el {dia(s.fecha_prevista)}."
    return None


@aviso(
    "El suministro es esencial, y esta solicitud lo deja como no esencial: se podría cortar por impago. "
    "Compruébelo con el comercializador antes de activarla."
)
def deja_de_ser_esencial(s: Activable, t: Tramite) -> bool:
    contrato = s.punto.contrato if s.pedido.esencial in NO_ESENCIAL and s.punto else None
    return contrato is not None and contrato.es_esencial
