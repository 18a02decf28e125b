"""What a new electricity request meets when another is in progress on its point: see `atr.flujos.concurrencia`."""

from datetime import date

from atr.flujos import prioridad
from atr.flujos.concurrencia import Concurrencia
from atr.nucleo.proceso import Proceso, Tramite

# N is a switch that does not take a point with a debt. T and S are a new holder's transfer and subrogation.
POR_TRASPASO, POR_SUBROGACION = "M1 T", "M1 S"
TABLA = Concurrencia(
    columnas={
        "A3": "un alta",
        "C1": "un cambio de comercializador sin cambios",
        "C2": "un cambio de comercializador con cambios",
        "M1": "una modificación",
        "B1 01": "una baja por cese de actividad",
        "B1 02": "una baja por fin del contrato de energía",
        "B1 03": "un corte por impago",
        "B1 04": "una baja por impago",
    },
    filas={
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
    },
)  # fmt: skip


def nadie_quiere_el_punto(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """No contract is ended while a switch or a new holder is on the way."""
    for otra in t.en_curso(s):
        if otra.familia == prioridad.CAMBIO or otra.fila_de_concurrencia == POR_TRASPASO:
            return f"El punto tiene en curso el cambio {otra}, que tiene prioridad sobre la baja."
    return None
