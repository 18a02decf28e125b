"""Merged cells. A workbook keeps the value in the first, and shows it over all of them."""

from collections.abc import Iterable, Iterator
from typing import Any

from openpyxl.utils import range_boundaries

from maestras.herramientas.hojas.cabecera import TAPADA, Registro


def con_las_combinadas(registros: Iterable[Registro], rangos: list[str]) -> Iterator[Registro]:
    """Each row gets the value. The other columns do not: a name over three of them is not also both surnames."""
    pendientes = sorted(map(range_boundaries, rangos), key=lambda limites: limites[1], reverse=True)
    # First column → last column, last row and value.
    abiertas: dict[int, tuple[int, int, Any]] = {}
    for registro in registros:
        linea, celdas = registro.linea, dict(enumerate(registro.celdas, 1))
        empiezan = {}
        while pendientes and pendientes[-1][1] <= linea:
            izquierda, arriba, derecha, abajo = pendientes.pop()
            empiezan[izquierda] = celdas.get(izquierda) if arriba == linea else None
            abiertas[izquierda] = derecha, abajo, empiezan[izquierda]
        abiertas = {columna: rango for columna, rango in abiertas.items() if rango[1] >= linea}
        if not abiertas:
            yield registro
            continue
        mostradas: dict[int, Any] = {}
        for izquierda, (derecha, _, valor) in abiertas.items():
            mostradas |= dict.fromkeys(range(izquierda + 1, derecha + 1), None if valor is None else TAPADA)
            mostradas[izquierda] = valor
        # A row with nothing of its own only makes the one above it taller.
        propias = [*empiezan.values(), *(valor for columna, valor in celdas.items() if columna not in mostradas)]
        if any(valor is not None for valor in propias):
            celdas |= mostradas
            yield Registro(linea, list(map(celdas.get, range(1, max(celdas) + 1))))
