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

# Arguments: `cups`, a query of the points whose address changed, by whatever door.
lugares_cambiados = Signal()

# A setting, or a table that activations draw on, such as the monthly weights.
ajustes_cambiados = Signal()

# `preparar` has migrated the database: each app loads its own tables.
preparando = Signal()


def avisar_de_los_cambios(por_cups: dict[str, dict[str, list[Any]]], actor: str) -> None:
    """Tell of what a table or the admin changed in each point, as {column: [before, after]}."""
    if con_obras := [cups for cups, cambios in por_cups.items() if _cambian_las_obras(cambios)]:
        fin_de_obras_cambiado.send(sender=None, cups=con_obras, actor=actor)
    if por_cups:
        puntos_cambiados.send(sender=None, cups=list(por_cups), actor=actor)


def _cambian_las_obras(cambios: dict[str, list[Any]]) -> bool:
    return "fecha_fin_infraestructura" in cambios or cambios.get("estado", [""])[0] in ("scr", "glp")
