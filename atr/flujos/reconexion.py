"""The fee for reconnecting a point that was suspended for non-payment."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from atr.models import CargoReconexion
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas import reloj
from maestras.models import DerechoReconexion


def cobrar_la_reconexion(t: Tramite, solicitud: Proceso, fecha: date) -> str:
    """Record it against the request's retailer, and return its line for the history."""
    importe = _importe(t.tabla(_derechos), fecha)
    t.borrador.anadir(CargoReconexion(solicitud_id=solicitud.pk, agente=solicitud.agente, fecha=fecha, importe=importe))
    cuanto = "sin importe en la tabla de derechos" if importe is None else f"{importe} €".replace(".", ",")
    return f"Punto reconectado, con cargo a {solicitud.agente} ({cuanto})"


def sin_importe() -> QuerySet[CargoReconexion]:
    return CargoReconexion.objects.filter(importe=None)


def valorar_las_pendientes(**senal: Any) -> list[date]:
    """Give its amount to each reconnection that was made before the table had one. Return their days, in order."""
    derechos, valoradas = _derechos(), []
    for pk, fecha in list(sin_importe().order_by("fecha").values_list("pk", "fecha")):
        if (importe := _importe(derechos, fecha)) is not None:
            # Past its append-only manager: a blank is filled in, and no amount is ever replaced.
            CargoReconexion._base_manager.filter(pk=pk, importe=None).update(importe=importe, valorado_el=reloj.hoy())
            valoradas.append(fecha)
    return valoradas


def _importe(derechos: list[tuple[date, Decimal]], fecha: date) -> Decimal | None:
    return next((importe for desde, importe in derechos if desde <= fecha), None)


def _derechos() -> list[tuple[date, Decimal]]:
    return list(DerechoReconexion.objects.order_by("-desde").values_list("desde", "importe"))
