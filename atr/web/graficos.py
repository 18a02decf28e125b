"""The geometry of the reports' charts. The template turns it into SVG."""

from dataclasses import dataclass
from itertools import count
from math import ceil
from typing import Any

from atr.informes.definicion import Apartado
from atr.templatetags.trabajo import cifra

# The time chart's own units.
ANCHO, ALTO, MARGEN, BASE = 800, 250, 48, 222
TRAMOS_DEL_EJE = 4
MAX_ROTULOS = 9


@dataclass(frozen=True, slots=True)
class Trozo:
    """One series' part of a bar: where it starts, and its length."""

    inicio: float
    largo: float
    tono: str
    titulo: str


def _apilar(apartado: Apartado, fila: Any, escala: float) -> list[Trozo]:
    trozos, inicio = [], 0.0
    for serie, tono in apartado.series.items():
        if (valor := fila[apartado.columnas.index(serie)]) > 0:
            trozos.append(Trozo(round(inicio, 2), round(valor * escala, 2), tono, f"{serie}: {cifra(valor)}"))
            inicio += valor * escala
    return trozos


def _suma(apartado: Apartado, fila: Any) -> float:
    return float(sum(fila[apartado.columnas.index(serie)] for serie in apartado.series))


def barras(apartado: Apartado) -> list[list[Trozo]]:
    """A bar for each row of the table, in hundredths of its cell."""
    sumas = [_suma(apartado, fila) for fila in apartado.filas]
    topes = sumas if apartado.grafico == "partes" else [max(sumas, default=0)] * len(sumas)
    return [_apilar(apartado, fila, 100 / (tope or 1)) for fila, tope in zip(apartado.filas, topes, strict=True)]


def columnas(apartado: Apartado) -> dict[str, Any]:
    """A column for each row, which is a date. Heights are measured up from the base line."""
    paso = _paso_redondo(max(_suma(apartado, fila) for fila in apartado.filas) / TRAMOS_DEL_EJE)
    escala = (BASE - 10) / (paso * TRAMOS_DEL_EJE)
    hueco = (ANCHO - MARGEN - 20) / len(apartado.filas)
    ancho, cada = min(hueco * 0.72, 56), ceil(len(apartado.filas) / MAX_ROTULOS)
    return {
        "caja": f"0 0 {ANCHO} {ALTO}",
        "margen": MARGEN,
        "base": BASE,
        "ancho": round(ancho, 2),
        "eje": [(round(BASE - n * paso * escala), cifra(n * paso)) for n in range(TRAMOS_DEL_EJE + 1)],
        "columnas": [
            {
                "x": round(MARGEN + (n + 0.5) * hueco - ancho / 2, 2),
                "centro": round(MARGEN + (n + 0.5) * hueco),
                "rotulo": cifra(fila[0]),
                "rotulada": n % cada == 0,
                "trozos": _apilar(apartado, fila, escala),
            }
            for n, fila in enumerate(apartado.filas)
        ],
    }


def _paso_redondo(minimo: float) -> int:
    pasos = (base * 10**potencia for potencia in count() for base in (1, 2, 3, 4, 5, 6, 8))
    return int(next(paso for paso in pasos if paso >= minimo))
