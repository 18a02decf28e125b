"""Changes, as {column: [before, after]}, for people to read."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

_FECHA_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")


def legible(valor: object) -> str:
    """A value as the log and the movements keep it."""
    if isinstance(valor, bool):
        return "Sí" if valor else "No"
    if isinstance(valor, str) and (partes := _FECHA_ISO.fullmatch(valor)):
        return f"{partes[3]}/{partes[2]}/{partes[1]}"
    return "(vacío)" if valor in (None, "") else str(valor)


def resumen_de_cambios(cambios: Mapping[str, Sequence[Any]]) -> str:
    return "; ".join(f"{columna}: {legible(antes)} → {legible(luego)}" for columna, (antes, luego) in cambios.items())
