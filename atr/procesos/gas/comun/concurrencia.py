"""Section 4.2 of the A1_42 format, and what we have made of it for the other processes."""

from atr.flujos.concurrencia import Concurrencia

TABLA = Concurrencia(
    {
        "cambio": "un cambio de comercializador",
        "A1_38": "un alta",
        "A1_05": "una modificación",
        "baja": "una baja",
        "baja por impago": "una baja por impago",
        "corte": "un corte",
    },
    # N is a switch that does not take a point with a debt. Any other work order meets nothing.
    {
        #                   cambio   A1_38    A1_05  baja   impago corte
        "cambio":          "R37/R46  sigue    sigue  gana   gana   gana",
        "cambio N":        "R37/R46  sigue    sigue  gana   R45    R80",
        "A1_38":           "sigue    R35/R44  sigue  sigue  sigue  sigue",
        "A1_05":           "R46      sigue    R38    R36    R36    sigue",
        "A1_04":           "R46      sigue    sigue  R36    R36    sigue",
        "corte":           "R46      sigue    sigue  sigue  sigue  sigue",
        "A1_44":           "sigue    sigue    sigue  sigue  sigue  sigue",
    },
)  # fmt: skip
