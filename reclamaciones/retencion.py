"""A supply is not cut while a claim about its billing is open (Ley 10/2025, art. 4.4)."""

from collections.abc import Iterator

from atr.nucleo.proceso import Proceso, Tramite
from reclamaciones.flujo import Reclamacion

# The same type in both sectors.
DE_FACTURACION = "02"


def facturacion_reclamada(s: Proceso, t: Tramite) -> Iterator[tuple[str, str]]:
    for otra in t.en_curso(s):
        if isinstance(otra, Reclamacion) and otra.caso.clasificacion.tipo == DE_FACTURACION:
            yield str(otra.pk), f"está abierta la reclamación {otra}, sobre la facturación del punto."
