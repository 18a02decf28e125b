"""Columns whose dates are written month first: there, 1/2/2027 is not to be taken for 1 February."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from maestras.herramientas.valores import citar, fecha_ambigua, solo_con_el_mes_primero

# What every such date holds. Few other files do, so few are read twice.
_INDICIO = re.compile(rb"[-/.](?:1[3-9]|2[0-9]|3[01])[-/.][0-9][0-9]")
_SOLAPE = 8


def hay_indicios(trozos: Iterable[bytes]) -> bool:
    cola = b""
    for trozo in trozos:
        # Without its zeros, a date in UTF-16 is the same date in ASCII.
        if _INDICIO.search(texto := cola + trozo.replace(b"\0", b"")):
            return True
        cola = texto[-_SOLAPE:]
    return False


class MesPrimero:
    """For each such column, the first cell that gives it away."""

    def __init__(self) -> None:
        self.pruebas: dict[str, str] = {}

    def observar(self, linea: int, valores: Mapping[str, Any]) -> None:
        for columna, valor in valores.items():
            if isinstance(valor, str) and columna not in self.pruebas and solo_con_el_mes_primero(valor):
                self.pruebas[columna] = f"la línea {linea} trae {citar(valor)}, con el mes primero"

    def causa(self, valores: Mapping[str, Any]) -> str | None:
        """Why a row is refused. A spreadsheet's own date counts too: it was made from such a text."""
        for columna, prueba in self.pruebas.items():
            if fecha_ambigua(valor := valores[columna]):
                citada = citar(f"{valor:%d/%m/%Y}" if isinstance(valor, date) else valor)
                return (
                    f"Columna «{columna}»: no se sabe si {citada} lleva primero el día o el mes, porque {prueba}. "
                    "Escriba toda la columna como dd/mm/aaaa o aaaa-mm-dd."
                )
        return None
