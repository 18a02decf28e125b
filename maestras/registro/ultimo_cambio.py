"""The day on which a point's state or contract last changed. Nothing may take effect before it."""

from collections import defaultdict
from datetime import date

from maestras.herramientas.en_bloque import entre
from maestras.herramientas.relacionadas import lote_de
from maestras.models import Movimiento, PuntoSuministro
from maestras.models.contratos import POTENCIAS
from maestras.registro.fotos import VACIOS

_CONDICIONES = frozenset(
    [
        *POTENCIAS,
        *("tarifa", "tension", "control_potencia", "tipo_contrato", "contrato_hasta", "cups_principal"),
        *("esencial", "bono_social", "cnae", "periodicidad_facturacion"),
    ]
)
_ANTES = ("estado_anterior", "comercializador_anterior", "titular_anterior")
_DESPUES = ("estado", "comercializador", "titular_documento")


def ultimo_cambio(punto: PuntoSuministro, desde: date) -> date:
    """`desde`, if there has been none since. One query serves the point's whole batch."""
    if desde not in _leidos(punto):
        faltan = [uno for uno in lote_de(punto) if desde not in _leidos(uno)]
        movimientos = Movimiento.objects.filter(punto__in=entre([uno.pk for uno in faltan]), fecha__gt=desde)
        dias = defaultdict(list)
        for fila in movimientos.values("punto", "fecha", "solicitud", "cambios", *_ANTES, *_DESPUES):
            pares = [(fila[antes], fila[despues]) for antes, despues in zip(_ANTES, _DESPUES, strict=True)]
            pares += [par for columna, par in fila["cambios"].items() if columna in _CONDICIONES]
            # A blank that staff fill in is a fact that is learnt, and was already so.
            if any(antes != despues and (fila["solicitud"] or antes not in VACIOS) for antes, despues in pares):
                dias[fila["punto"]].append(fila["fecha"])
        for uno in faltan:
            _leidos(uno)[desde] = max(dias[uno.pk], default=desde)
    contrato = punto.contrato
    anotados = (contrato.desde, contrato.fecha_cambio_potencia) if contrato else ()
    return max([_leidos(punto)[desde], *filter(None, anotados)])


def _leidos(punto: PuntoSuministro) -> dict[date, date]:
    return punto.__dict__.setdefault("_ultimo_cambio", {})
