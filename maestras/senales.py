"""Changes to master data that bear on requests in progress.

The operations that make the change send these inside their transaction. They are signals only
because `maestras` may not import `atr`.
"""

from typing import Any

from django.dispatch import Signal

# The holidays, or a setting that deadlines are counted from.
calendario_cambiado = Signal()

# Arguments: `cups`, a list of the points whose end of works changed, and `actor`, a name.
fin_de_obras_cambiado = Signal()

# Arguments: `cups`, a list of existing points in which anything changed, readings included, and `actor`, a name.
puntos_cambiados = Signal()

# A setting, or a table that activations draw on, such as the monthly weights.
ajustes_cambiados = Signal()

# `preparar` has migrated the database: each app loads its own tables.
preparando = Signal()


def cambian_las_obras(diferencias: dict[str, list[Any]]) -> bool:
    """Whether a point's changes, as {column: [before, after]}, move the end of its works or end them."""
    return "fecha_fin_infraestructura" in diferencias or diferencias.get("estado", [""])[0] in ("scr", "glp")
