"""The values that a movement keeps, and how people read them."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from maestras.auditoria import anotable
from maestras.models import Lectura

_FECHA_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")


class Cargo(NamedTuple):
    """A regulated fee. A movement keeps each under these names."""

    concepto: str
    descripcion: str
    # Euros, as a decimal string.
    importe: str
    # The code of the retailer that asked for the work, which may have lost the point since.
    a_cargo_de: str


def cargos_de(derechos: Sequence[Mapping[str, str]] | None) -> list[Cargo]:
    return [Cargo(**uno) for uno in derechos or ()]


def euros(importe: Decimal | str) -> str:
    return f"{importe} €".replace(".", ",")


def columnas_de_lectura(lectura: Lectura, sufijo: str = "") -> dict[str, Any]:
    """With `_retirado`, those of the meter that was replaced."""
    periodos = [None if valor is None else str(anotable(valor)) for valor in lectura.periodos]
    return {f"lectura{sufijo}": lectura.valor, f"periodos{sufijo}": periodos}


def legible(valor: object) -> str:
    """A value as the log and the movements keep it."""
    if isinstance(valor, bool):
        return "Sí" if valor else "No"
    if isinstance(valor, dict):
        return ", ".join(f"{campo} {legible(uno)}" for campo, uno in sorted(valor.items()))
    if isinstance(valor, str) and (partes := _FECHA_ISO.fullmatch(valor)):
        return f"{partes[3]}/{partes[2]}/{partes[1]}"
    return "(vacío)" if valor in (None, "") else str(valor)


def resumen_de_cambios(cambios: Mapping[str, Sequence[Any]]) -> str:
    return "; ".join(f"{columna}: {legible(antes)} → {legible(luego)}" for columna, (antes, luego) in cambios.items())
