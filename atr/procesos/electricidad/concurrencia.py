"""What a new request meets when another is in progress on its point.

A request names its row (`fila_de_concurrencia`) and its column (`columna_de_concurrencia`). One that has no
column, such as an annulment or a claim, blocks nothing.
"""

from functools import partial

from atr.nucleo.comprobaciones import Regla, Veredicto
from atr.nucleo.proceso import Tramite
from atr.procesos.electricidad.contratacion import Contratacion

# What is in progress, as the checks name it.
COLUMNAS = {
    "A3": "un alta",
    "C1": "un cambio de comercializador sin cambios",
    "C2": "un cambio de comercializador con cambios",
    "M1": "una modificación",
}
# A code rejects the new request. Anything else lets it in.
_FILAS = {
    #      A3  C1  C2  M1
    "A3": "37  38  39  40",
    "C1": "37  38  39  40",
    "C2": "37  38  39  40",
    "M1": "37  38  39  40",
}
TABLA = {fila: dict(zip(COLUMNAS, celdas.split(), strict=True)) for fila, celdas in _FILAS.items()}


def comprobaciones(*filas: str) -> list[tuple[str, Regla]]:
    """The checks of a process whose requests fall in these rows: one for each code."""
    celdas = {codigo: columna for fila in filas for columna, codigo in TABLA[fila].items() if len(codigo) == 2}
    return [
        (codigo, Regla(f"No hay {COLUMNAS[columna]} en curso", partial(_no_choca, codigo)))
        for codigo, columna in sorted(celdas.items())
    ]


def _no_choca(codigo: str, s: Contratacion, t: Tramite) -> Veredicto:
    fila = TABLA[s.fila_de_concurrencia]
    anteriores = (otra for otra in t.en_curso(s) if isinstance(otra, Contratacion) and otra.pk < s.pk)
    return not any(fila[otra.columna_de_concurrencia] == codigo for otra in anteriores)
