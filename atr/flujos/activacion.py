"""A request with a foreseen date and a limit, which ends by being activated: by staff, or by itself."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, ClassVar

from atr.flujos.revision import SIN_ANULACION
from atr.models import Espera, Estado, Plazo
from atr.nucleo import formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.fechas import FechaPedida, Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models.contratos import NO_ESENCIAL

HABILES_PARA_NOTIFICAR = 1
EN_MARCHA = (Estado.ACEPTADA, Estado.EN_CAMPO)
SIN_ESPERAR_A_OTRA = Condicion(lambda s: s.espera_a_id is None, "su punto tiene un traspaso en curso")
AVISO_DE_ESENCIALIDAD = (
    "El suministro es esencial, y esta solicitud lo deja como no esencial: se podría cortar por impago. "
    "Compruébelo con el comercializador antes de activarla."
)
ACTIVAR = Accion(
    "Activar",
    permisos.ACTIVAR,
    formularios.Activar,
    "Se actualiza el punto de suministro y se envía la activación. No se puede deshacer.",
    "principal",
)


class Activable(Proceso):
    # Whether it activates by itself when it needs nobody in the field.
    ACTIVA_SOLA: ClassVar[bool] = False
    # The field in which the request gives its date.
    CAMPO_DE_FECHA: ClassVar[str] = ""
    # Its code for a date that is not the one asked for, when no other code names the cause.
    POR_OTRA_FECHA: ClassVar[str] = ""

    class Meta(MetaProceso):
        pass

    @property
    def fecha_pedida(self) -> FechaPedida:
        raise NotImplementedError

    @property
    def espera_a_un_traspaso(self) -> bool:
        return False

    @property
    def esencial_pedido(self) -> str:
        """The essential status that it asks for, if it asks for any."""
        return ""

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        contrato = self.punto.contrato if self.punto and self.esencial_pedido in NO_ESENCIAL else None
        self.avisar_si(t, AVISO_DE_ESENCIALIDAD, contrato is not None and contrato.es_esencial)

    def fecha_de_activacion(self, hoy: date) -> date:
        """The one that it takes if staff give none."""
        return hoy

    def dia_prometido(self, hoy: date) -> date:
        """For a change on paper: the day that it was promised for, however late it is typed."""
        en_papel = not (self.adelantable or self.trabajos_iniciados or self.reconecta)
        return min(self.fecha_prevista, hoy) if en_papel and self.fecha_prevista else hoy

    def adoptar(self, prevision: Prevision) -> str:
        """Take a foreseen date, and return its line for the history."""
        self.fecha_prevista = prevision.fecha
        self.motivo_fecha = prevision.motivo or (self.POR_OTRA_FECHA if prevision.movida else "")
        self.adelantable = prevision.adelantable
        self.fecha_minima = None if prevision.adelantable else prevision.fecha
        self.fecha_comprometida = None if prevision.cuanto_antes else prevision.fecha
        motivo = f" (motivo {self.motivo_fecha})" if self.motivo_fecha else ""
        return f"Prevista para el {dia(prevision.fecha)}: {prevision.porque}{motivo}."

    def limite_para_activar(self, t: Tramite) -> date:
        return self.fecha_comprometida or self.fecha_prevista or t.hoy

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        if fecha > t.hoy:
            raise ErrorDeNegocio(f"La fecha de activación ({dia(fecha)}) no puede ser futura.")
        if self.fecha_aceptacion and fecha < self.fecha_aceptacion:
            raise ErrorDeNegocio(
                f"La fecha de activación ({dia(fecha)}) no puede ser anterior a la de aceptación "
                f"({dia(self.fecha_aceptacion)})."
            )
        if self.fecha_prevista and fecha < self.fecha_prevista and not self.puede_adelantarse_al(fecha):
            raise ErrorDeNegocio(f"No se puede activar antes de su fecha prevista, el {dia(self.fecha_prevista)}.")

    def puede_adelantarse_al(self, fecha: date) -> bool:
        return self.adelantable

    def ensayos(self) -> dict[str, Callable[[Tramite, date], None]]:
        """By action, the guard that a page can run beforehand, since it changes nothing."""
        return {"activar": self.comprobar_activacion}

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        """Change the point and send the activation. Return its line for the history."""
        raise NotImplementedError

    @transicion("Activada", de=EN_MARCHA, a=Estado.ACTIVADA, si=[SIN_ANULACION, SIN_ESPERAR_A_OTRA], accion=ACTIVAR)
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        return self.llevar_a_efecto(t, fecha, datos)

    def llevar_a_efecto(self, t: Tramite, fecha: date | None, datos: dict[str, Any]) -> str:
        self.fecha_fin = fecha = fecha or self.fecha_de_activacion(t.hoy)
        self.comprobar_activacion(t, fecha)
        self.limite_notificacion = t.calendario.sumar_habiles(fecha, HABILES_PARA_NOTIFICAR)
        return frases(f"Con efecto del {dia(fecha)}", self.hacer_efectiva(t, fecha, **datos))

    # Without a clerk: see `atr.servicios.activacion_automatica`

    def por_que_espera(self, t: Tramite) -> Espera | None:
        """What keeps it from activating by itself, as far as can be told without trying."""
        if self.trabajos_iniciados:
            return Espera.CAMPO
        if self.reconecta:
            return Espera.RECONEXION
        if self.anulacion_id:
            return Espera.ANULACION
        if self.aviso:
            return Espera.AVISO
        return Espera.MANUAL if self.CODIGO in t.distribuidora.activacion_manual else None

    def activar_sola(self, t: Tramite) -> None:
        self.activar(t, fecha=self.fecha_prevista)

    def planificar(self, t: Tramite) -> None:
        """Whatever has changed may be the cause for which it waited, so the next round on its date tries it."""
        if not self.ACTIVA_SOLA or self.__dict__.get("_aplazada"):
            return
        self.intentar_el = self.fecha_prevista if self.estado == Estado.ACEPTADA else None
        if self.abierta and self.estado != Estado.RECIBIDA:
            self.espera, self.espera_detalle = str(self.por_que_espera(t) or ""), ""

    def aplazar(self, t: Tramite, causa: Espera, detalle: str = "") -> None:
        """Leave it to staff. It is tried again when anything changes, and in any case once a day."""
        self.espera, self.espera_detalle, self.intentar_el = causa.value, detalle, t.hoy + timedelta(days=1)
        self._aplazada = True

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        super().al_cambiar_el_punto(t)
        self._aplazada = False
        self.planificar(t)

    def calcular_plazos(self, t: Tramite) -> None:
        super().calcular_plazos(t)
        self.planificar(t)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado in EN_MARCHA:
            self.limite_fin = self.limite_para_activar(t) + timedelta(days=self.dias_suspendida)
            # While it waits for another request, the date to meet is that one's.
            if self.espera_a_id is None:
                plazos[Plazo.ACTIVACION] = self.limite_fin
        elif self.estado == Estado.ACTIVADA and self.fecha_fin and not self.fecha_notificacion:
            self.limite_notificacion = t.calendario.sumar_habiles(self.fecha_fin, HABILES_PARA_NOTIFICAR)
            plazos[Plazo.NOTIFICACION] = self.limite_notificacion
        return plazos
