"""The processes that this installation runs. `maestras` cannot import them, so they sign in at start-up."""

from collections.abc import Collection

# Code → title.
PROCESOS: dict[str, str] = {}
# Blank for one that serves both.
SECTOR_DE: dict[str, str] = {}


def codigos_de_los_sectores(sectores: Collection[str] | None) -> list[str]:
    """None is all of them."""
    return sorted(codigo for codigo in PROCESOS if sectores is None or SECTOR_DE.get(codigo) in ("", *sectores))


def opciones_de_proceso(sectores: Collection[str] | None = None) -> list[tuple[str, str]]:
    return [(codigo, f"{codigo} · {PROCESOS[codigo]}") for codigo in codigos_de_los_sectores(sectores)]
