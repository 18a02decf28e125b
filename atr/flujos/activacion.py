"""A request with a foreseen date and a limit, which ends by being activated."""

from datetime import date, timedelta
from typing import Any, ClassVar

from atr.flujos.revision import SIN_ANULACION
from atr.models import Estado, Plazo
from atr.nucleo import formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.fechas import FechaPedida, Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio

HABILES_PARA_NOTIFICAR = 1
EN_MARCHA = (Estado.ACEPTADA, Estado.EN_CAMPO)
SIN_ESPERAR_A_OTRA = Condicion(lambda s: s.espera_a_id is None, "su punto tiene un traspaso en curso")


class Activable(Proceso):
    # The field in which the request gives its date.
    CAMPO_DE_FECHA: ClassVar[str] = ""
    # Its code for a date that is not the one asked for, when no other code names the cause.
    POR_OTRA_FECHA: ClassVar[str] = ""

    class Meta(MetaProceso):
        pass

    @property
    def fecha_pedida(self) -> FechaPedida:
        raise NotImplementedError

    def adoptar(self, prevision: Prevision) -> str:
        """Take a foreseen date, and return its line for the history."""
        self.fecha_prevista = prevision.fecha
        self.motivo_fecha = prevision.motivo or (self.POR_OTRA_FECHA if prevision.movida else "")
        self.adelantable = prevision.adelantable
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
        if self.fecha_prevista and fecha < self.fecha_prevista and not self.adelantable:
            raise ErrorDeNegocio(f"No se puede activar antes de su fecha prevista, el {dia(self.fecha_prevista)}.")

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        """Change the point and send the activation. Return its line for the history."""
        raise NotImplementedError

    @transicion(
        "Activada",
        de=EN_MARCHA,
        a=Estado.ACTIVADA,
        si=[SIN_ANULACION, SIN_ESPERAR_A_OTRA],
        accion=Accion(
            "Activar",
            permisos.ACTIVAR,
            formularios.Activar,
            "Se actualiza el punto de suministro y se envía la activación. No se puede deshacer.",
            "principal",
        ),
    )
    def activar(self, t: Tramite, *, fecha: date | None = None, **datos: Any) -> str:
        self.fecha_fin = fecha = fecha or t.hoy
        self.comprobar_activacion(t, fecha)
        self.limite_notificacion = t.calendario.sumar_habiles(fecha, HABILES_PARA_NOTIFICAR)
        return frases(f"Con efecto del {dia(fecha)}", self.hacer_efectiva(t, fecha, **datos))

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
