"""The geometry of a meter's chart. The template turns it into SVG."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from math import ceil, floor

from maestras.models import Contador, Lectura, Sector
from maestras.registro.lecturas import cifra

# The plot's edges, in the chart's own units.
IZQUIERDA, DERECHA, ARRIBA, ABAJO = 72, 750, 14, 196
TRAMOS_DEL_EJE = 4


@dataclass(frozen=True, slots=True)
class Marca:
    x: float
    y: float
    tipo: str
    titulo: str


@dataclass(slots=True)
class Linea:
    """A gas meter's readings, or one period's."""

    rotulo: str
    marcas: list[Marca] = field(default_factory=list)
    # An SVG path through the real readings, broken where the meter went back.
    trazo: str = ""
    y_del_rotulo: float = 0


@dataclass(frozen=True, slots=True)
class Grafico:
    titulo: str
    lineas: list[Linea]
    eje_y: list[tuple[float, str]]
    eje_x: list[tuple[float, date]]


def dibujar(contador: Contador | None, lecturas: Sequence[Lectura], sector: str) -> Grafico:
    series: dict[str, list[tuple[Lectura, Decimal]]] = defaultdict(list)
    for lectura in lecturas:
        for periodo, valor in enumerate(lectura.valores, 1):
            if valor is not None:
                series[f"P{periodo}" if lectura.periodos else ""].append((lectura, valor))
    # Periods start far apart, and would all look flat on one scale: each is drawn from its first reading.
    origen = {rotulo: Decimal(0) if sector == Sector.GAS else serie[0][1] for rotulo, serie in series.items()}
    alturas = [float(valor - origen[rotulo]) for rotulo, serie in series.items() for _, valor in serie]
    base, paso = _escala(min(alturas, default=0), max(alturas, default=0))
    inicio, dias = lecturas[0].fecha, (lecturas[-1].fecha - lecturas[0].fecha).days

    def x(fecha: date) -> float:
        return round(IZQUIERDA + (DERECHA - IZQUIERDA) * (fecha - inicio).days / dias, 1)

    def y(altura: float) -> float:
        return round(ABAJO - (ABAJO - ARRIBA) * (altura - base) / (paso * TRAMOS_DEL_EJE), 1)

    lineas = []
    for rotulo, serie in sorted(series.items()):
        lineas.append(linea := Linea(rotulo))
        real = None
        for lectura, valor in serie:
            titulo = f"{lectura.fecha:%d/%m/%Y} · {lectura.get_tipo_display()} · {rotulo} {cifra(valor)}"
            linea.marcas.append(
                marca := Marca(x(lectura.fecha), y(float(valor - origen[rotulo])), lectura.tipo, titulo)
            )
            if lectura.tipo == Lectura.Tipo.REAL:
                linea.trazo += f"{'M' if real is None or valor < real else 'L'}{marca.x} {marca.y}"
                real = valor
    _separar_los_rotulos(lineas)
    fechas = sorted({inicio + timedelta(round(dias * n / TRAMOS_DEL_EJE)) for n in range(TRAMOS_DEL_EJE + 1)})
    cual = f"Contador {contador.numero}".strip() if contador else "Contador"
    cual += f", retirado el {contador.hasta:%d/%m/%Y}" if contador and contador.hasta else ""
    return Grafico(
        f"{cual}: {'lectura en m³' if sector == Sector.GAS else f'kWh consumidos desde el {inicio:%d/%m/%Y}'}",
        lineas,
        [(y(base + n * paso), cifra(base + n * paso)) for n in range(TRAMOS_DEL_EJE + 1)],
        [(x(fecha), fecha) for fecha in fechas],
    )


def _escala(minimo: float, maximo: float) -> tuple[int, int]:
    """The axis's lowest value and its step, both round."""
    pasos = (base * 10**potencia for potencia in count() for base in (1, 2, 3, 5))
    paso = next(paso for paso in pasos if ceil(maximo / paso) - floor(minimo / paso) <= TRAMOS_DEL_EJE)
    return floor(minimo / paso) * paso, paso


def _separar_los_rotulos(lineas: Sequence[Linea]) -> None:
    libre = ABAJO + 4.0
    for linea in sorted(lineas, key=lambda linea: -linea.marcas[-1].y):
        linea.y_del_rotulo = round(min(libre, linea.marcas[-1].y + 4), 1)
        libre = linea.y_del_rotulo - 12
