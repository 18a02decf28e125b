"""Why an action on offer would be refused today, so that a page can say it before the form is filled in."""

from atr.flujos.activacion import Activable
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio


class _Vistazo(Tramite):
    """Reads without locking, and is never saved."""

    def solicitud(self, pk: int) -> Proceso:
        return Proceso.objects.get(pk=pk)


def reparos(solicitud: Proceso) -> dict[str, str]:
    """By action. They are advice: the action itself decides, with the date that staff give."""
    if isinstance(solicitud, Activable) and "activar" in solicitud.acciones():
        t = _Vistazo()
        try:
            solicitud.comprobar_activacion(t, solicitud.fecha_de_activacion(t.hoy))
        except ErrorDeNegocio as error:
            return {"activar": str(error)}
    return {}
