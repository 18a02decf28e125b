"""The fee for reconnecting a point that was suspended for non-payment."""

from datetime import date
from decimal import Decimal

from atr.models import CargoReconexion
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.models import DerechoReconexion


def cobrar_la_reconexion(t: Tramite, solicitud: Proceso, fecha: date) -> str:
    """Record it against the request's retailer, and return its line for the history."""
    importe = next((importe for desde, importe in t.tabla(_derechos) if desde <= fecha), None)
    t.borrador.anadir(CargoReconexion(solicitud_id=solicitud.pk, agente=solicitud.agente, fecha=fecha, importe=importe))
    cuanto = "sin importe en la tabla de derechos" if importe is None else f"{importe} €".replace(".", ",")
    return f"Punto reconectado, con cargo a {solicitud.agente} ({cuanto})"


def _derechos() -> list[tuple[date, Decimal]]:
    return list(DerechoReconexion.objects.order_by("-desde").values_list("desde", "importe"))
