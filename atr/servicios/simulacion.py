"""What a request has changed in the register, or would change if it were activated now."""

from datetime import date, datetime

from atr.models import Estado
from atr.nucleo.proceso import Proceso
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Movimiento
from maestras.registro.aplicacion import aplicar
from maestras.registro.escritor import Origen


def movimiento_de(solicitud: Proceso, ahora: datetime) -> Movimiento | None:
    if solicitud.punto is None:
        return None
    if solicitud.estado == Estado.ACTIVADA:
        return solicitud.punto.movimientos.filter(de_solicitud=solicitud, rectifica=None).order_by("pk").last()
    if not solicitud.abierta:
        return None
    borrador, hoy = Borrador(), ahora.date()
    marca = borrador.marca()
    try:
        if efecto := solicitud.efecto_previsto(max(solicitud.fecha_prevista or date.min, hoy)):
            aplicar(borrador, solicitud.punto, efecto, Origen(ahora, solicitud=solicitud.identificador))
        return next(iter(borrador.extraer(Movimiento)), None)
    except ErrorDeNegocio:
        return None
    finally:
        borrador.deshacer(marca)
