"""Why an action on offer would be refused today, so that a page can say it before the form is filled in."""

from collections.abc import Sequence
from datetime import date

from atr.flujos.activacion import Activable
from atr.flujos.campo import ConCampo
from atr.flujos.cese import Cese
from atr.models import Estado
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio


class _Vistazo(Tramite):
    """Reads without locking, and is never saved."""

    def solicitud(self, pk: int) -> Proceso:
        return Proceso.objects.get(pk=pk)

    def conocer(self, solicitudes: Sequence[Proceso]) -> None:
        """Let `en_curso` see the other requests of these points."""
        propias = {solicitud.pk: solicitud for solicitud in solicitudes}
        for otra in Proceso.objects.filter(cups__in={s.cups for s in solicitudes}, abierta=True).order_by("pk"):
            self._por_cups[otra.cups].append(propias.get(otra.pk, otra))


def reparos(solicitud: Proceso) -> dict[str, str]:
    """By action. They are advice: the action itself decides, with the date that staff give."""
    causas = {}
    if isinstance(solicitud, Activable):
        ensayos, posibles = solicitud.ensayos(), solicitud.acciones()
        for nombre in ensayos.keys() & posibles:
            t = _Vistazo()
            if isinstance(solicitud, Cese):
                t.conocer([solicitud])
            try:
                ensayos[nombre](t, solicitud.fecha_de_activacion(t.hoy))
            except ErrorDeNegocio as error:
                causas[nombre] = str(error)
    return causas


def reparos_para_salir(solicitudes: Sequence[Proceso], dia: date) -> dict[int, str]:
    """Why a crew must not do a request's work on that day, by its id."""
    t, causas = _Vistazo(), {}
    t.hoy = dia
    t.conocer(solicitudes)
    for solicitud in solicitudes:
        try:
            if isinstance(solicitud, ConCampo) and solicitud.estado != Estado.POR_RECONECTAR:
                solicitud.antes_de_salir(t)
                solicitud.comprobar_activacion(t, dia)
        except ErrorDeNegocio as error:
            causas[solicitud.pk] = str(error)
    return causas
