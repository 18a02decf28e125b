"""Visits: booking a crew for a request, and what comes of it. Their models are `Cuadrilla` and `Visita`."""

from importlib import import_module


def cargar() -> None:
    """Add the actions and the listeners."""
    for modulo in ("acciones", "oyentes"):
        import_module(f"{__name__}.{modulo}")
