"""The changes of state or contract that a step dated in the past would contradict."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from maestras.herramientas.en_bloque import entre
from maestras.herramientas.relacionadas import lote_de
from maestras.models import Movimiento, PuntoSuministro
from maestras.registro.fotos import VACIOS

_CONDICIONES = ("peaje", "tarifa", "potencia_p")
_OTRAS = (
    "tension",
    "control_potencia",
    "tipo_contrato",
    "contrato_hasta",
    "cups_principal",
    "esencial",
    "bono_social",
    "cnae",
    "periodicidad",
)


def posteriores(punto: PuntoSuministro, fecha: date) -> Sequence[Movimiento]:
    """Those that took effect after that day, oldest first."""
    return list(filter(_cambia_el_estado_o_el_contrato, _movimientos(punto, fecha)))


def ultimo_cambio(punto: PuntoSuministro, desde: date) -> date:
    """Of its state or of any term, for a contract that would be backdated whole. `desde`, if there is none since."""
    dias = [
        uno.fecha
        for uno in _movimientos(punto, desde)
        if _cambia_el_estado_o_el_contrato(uno) or _cambia_un_termino(uno)
    ]
    anotados = (punto.contrato.desde, punto.contrato.fecha_cambio_potencia) if punto.contrato else ()
    return max([desde, *dias, *filter(None, anotados)])


def _movimientos(punto: PuntoSuministro, fecha: date) -> list[Movimiento]:
    """One query serves the point's whole batch."""
    if fecha not in _leidos(punto):
        lote, por_punto = lote_de(punto), defaultdict(list)
        movimientos = Movimiento.objects.filter(punto__in=entre([uno.pk for uno in lote]), fecha__gt=fecha)
        for movimiento in movimientos.order_by("fecha", "pk"):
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


def _cambia_un_termino(uno: Movimiento) -> bool:
    """A blank that staff fill in is a fact that is learnt, and was already so."""
    antes = (par[0] for columna, par in uno.cambios.items() if columna.startswith(_CONDICIONES + _OTRAS))
    return any(uno.de_solicitud_id is not None or valor not in VACIOS for valor in antes)
