"""What a step would do or why it would be refused, so that a page can say it before the form is filled in."""

from collections.abc import Sequence
from datetime import date

from atr.flujos.activacion import Activable
from atr.flujos.campo import ConCampo
from atr.models import Estado
from atr.nucleo.ensayo import vistazo
from atr.nucleo.proceso import Proceso
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Movimiento
from maestras.registro.aplicacion import aplicar
from maestras.registro.escritor import Origen


def reparos(solicitud: Proceso) -> dict[str, str]:
    """By action. They are advice: the action itself decides, with the date that staff give."""
    causas = {}
    if isinstance(solicitud, Activable):
        ensayos, posibles = solicitud.ensayos(), solicitud.acciones()
        for nombre in ensayos.keys() & posibles:
            try:
                with vistazo(solicitud) as t:
                    ensayos[nombre](t, solicitud.fecha_de_activacion(t.hoy))
            except ErrorDeNegocio as error:
                causas[nombre] = str(error)
    return causas


def reparos_para_salir(solicitudes: Sequence[Proceso], dia: date) -> dict[int, str]:
    """Why a crew must not do a request's work on that day, by its id."""
    causas = {}
    with vistazo(*solicitudes) as t:
        t.hoy = dia
        for solicitud in solicitudes:
            try:
                if isinstance(solicitud, ConCampo) and solicitud.estado != Estado.POR_RECONECTAR:
                    solicitud.antes_de_salir(t)
                    solicitud.comprobar_activacion(t, dia)
            except ErrorDeNegocio as error:
                causas[solicitud.pk] = str(error)
    return causas


def movimiento_de(solicitud: Proceso) -> Movimiento | None:
    """What it has changed in the register, or would change if it were activated on its day."""
    if solicitud.punto is None:
        return None
    if solicitud.estado == Estado.ACTIVADA:
        return solicitud.punto.movimientos.filter(de_solicitud=solicitud, rectifica=None).order_by("pk").last()
    if not solicitud.abierta:
        return None
    try:
        with vistazo(solicitud) as t:
            fecha = solicitud.fecha_retroactiva or max(solicitud.fecha_prevista or date.min, t.hoy)
            if efecto := solicitud.efecto_previsto(t, fecha):
                aplicar(t.borrador, solicitud.punto, efecto, Origen(t.ahora, solicitud=solicitud.identificador))
            return next(iter(t.borrador.extraer(Movimiento)), None)
    except ErrorDeNegocio:
        return None
