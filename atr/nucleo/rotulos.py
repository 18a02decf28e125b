"""A request's state and limit, in its own `palabras`. `s` is a `Proceso`."""

from typing import Any

from atr.models import Estado, Plazo


def de_estado(s: Any, estado: str = "") -> str:
    """Of its own state, or of another on its course."""
    palabras, estado = s.palabras, estado or s.estado
    if estado == s.estado and (final := palabras.final or s.get_final_display()):
        return str(final)
    return str((estado == Estado.ACTIVADA and palabras.hecha) or Estado(estado).label)


def de_plazo(s: Any) -> str:
    return str((s.plazo == Plazo.ACTIVACION and s.palabras.verbo) or s.get_plazo_display())
