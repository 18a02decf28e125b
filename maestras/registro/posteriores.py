"""The changes of state or contract that a step dated in the past would contradict."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from maestras.herramientas.en_bloque import entre
from maestras.herramientas.relacionadas import lote_de
from maestras.models import Movimiento, PuntoSuministro

_CONDICIONES = ("peaje", "tarifa", "potencia_p")


def posteriores(punto: PuntoSuministro, fecha: date) -> Sequence[Movimiento]:
    """Those that took effect after that day, oldest first. One query serves the point's whole batch."""
    if fecha not in _leidos(punto):
        lote, por_punto = lote_de(punto), defaultdict(list)
        movimientos = Movimiento.objects.filter(punto__in=entre([uno.pk for uno in lote]), fecha__gt=fecha)
        for movimiento in filter(_cambia_el_estado_o_el_contrato, movimientos.order_by("fecha", "pk")):
            por_punto[movimiento.punto_id].append(movimiento)
        for uno in lote:
            _leidos(uno)[fecha] = por_punto[uno.pk]
    return _leidos(punto)[fecha]


def _leidos(punto: PuntoSuministro) -> dict[date, list[Movimiento]]:
    leidos: dict[date, list[Movimiento]] = punto.__dict__.setdefault("_posteriores", {})
    return leidos


def _cambia_el_estado_o_el_contrato(uno: Movimiento) -> bool:
    if (uno.estado, uno.comercializador_id) != (uno.estado_anterior, uno.comercializador_anterior_id):
        return True
    # Terms that a table or the admin changed were corrected, and so held before too.
    return uno.de_solicitud_id is not None and any(columna.startswith(_CONDICIONES) for columna in uno.cambios)
