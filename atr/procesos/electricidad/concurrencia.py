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
    "B1 01": "una baja por cese de actividad",
    "B1 02": "una baja por fin del contrato de energía",
    "B1 03": "un corte por impago",
    "B1 04": "una baja por impago",
}
# A code rejects the new request. Anything else lets it in: with "gana" the other is paralysed.
# N is a switch that does not take a point with a debt.
_FILAS = {
    #         A3  C1  C2  M1  B1 01  B1 02  B1 03  B1 04
    "A3":    "37  38  39  40  B5     B6     B7     B8",
    "C1":    "37  38  39  40  gana   gana   gana   gana",
    "C2":    "37  38  39  40  gana   gana   gana   gana",
    "C1 N":  "37  38  39  40  gana   gana   B7     B8",
    "C2 N":  "37  38  39  40  gana   gana   B7     B8",
    "M1":    "37  38  39  40  B5     B6     B7     B8",
    "M1 T":  "37  38  39  40  gana   B6     sigue  B8",
    "M1 S":  "37  38  39  40  B5     B6     sigue  B8",
    "B1 01": "37  38  39  40  B5     B6     sigue  B8",
    "B1 02": "37  38  39  40  B5     B6     B7     B8",
    "B1 03": "37  38  39  40  B5     B6     B7     B8",
    "B1 04": "37  38  39  40  B5     B6     sigue  B8",
}  # fmt: skip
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
    return not any(fila.get(otra.columna_de_concurrencia) == codigo for otra in anteriores)
