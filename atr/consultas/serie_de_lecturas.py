"""A point's latest readings, as a table and as the geometry of a chart for each meter."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from math import ceil, floor

from maestras.models import Contador, Lectura, PuntoSuministro, Sector
from maestras.registro.estimacion import avance
from maestras.registro.lecturas import cifra, explicar, mostrar, primer_contador, unidad_de

MAX_LECTURAS, MAX_GRAFICOS = 400, 3
# The plot's edges, in the chart's own units.
IZQUIERDA, DERECHA, ARRIBA, ABAJO = 72, 750, 14, 196
TRAMOS_DEL_EJE = 4


@dataclass(frozen=True, slots=True)
class Renglon:
    lectura: Lectura
    contador: Contador | None
    valor: str
    # Since the meter's previous real reading.
    consumo: str
    explicacion: str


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


@dataclass(frozen=True, slots=True)
class Serie:
    # The latest first.
    renglones: list[Renglon]
    graficos: list[Grafico]
    hay_mas: bool


def serie_de(punto: PuntoSuministro) -> Serie:
    lecturas = list(punto.lecturas.select_related("contador").order_by("-fecha", "-pk")[: MAX_LECTURAS + 1])
    primero = primer_contador(list(punto.contadores.order_by("pk")))
    renglones: list[Renglon] = []
    reales: dict[object, Lectura] = {}
    de_consumo: dict[Contador | None, list[Lectura]] = defaultdict(list)
    for lectura in reversed(lecturas[:MAX_LECTURAS]):
        contador = lectura.contador or primero
        consumo = _consumo(reales.get((contador, lectura.magnitud)), lectura, contador, punto.sector)
        explicacion = explicar(lectura) if lectura.calculo else ""
        renglones.append(Renglon(lectura, contador, mostrar(lectura, punto.sector), consumo, explicacion))
        if lectura.tipo == Lectura.Tipo.REAL:
            reales[contador, lectura.magnitud] = lectura
        if lectura.magnitud == Lectura.Magnitud.CONSUMO:
            de_consumo[contador].append(lectura)
    con_curva = [(contador, suyas) for contador, suyas in de_consumo.items() if suyas[0].fecha < suyas[-1].fecha]
    graficos = [_grafico(contador, suyas, punto.sector) for contador, suyas in con_curva[::-1][:MAX_GRAFICOS]]
    return Serie(renglones[::-1], graficos, len(lecturas) > MAX_LECTURAS)


def _consumo(anterior: Lectura | None, lectura: Lectura, contador: Contador | None, sector: str) -> str:
    if anterior is None or lectura.magnitud in Lectura.DE_POTENCIA or len(anterior.valores) != len(lectura.valores):
        return ""
    pares = zip(anterior.valores, lectura.valores, strict=True)
    digitos = contador.digitos if contador else None
    avances = [avance(antes, ahora, digitos) for antes, ahora in pares if antes is not None and ahora is not None]
    if None in avances:
        return ""
    dias = (lectura.fecha - anterior.fecha).days
    total = sum(filter(None, avances), Decimal(0))
    return f"{cifra(total)} {unidad_de(lectura.magnitud, sector)} en {dias} día{'s' * (dias != 1)}"


def _grafico(contador: Contador | None, lecturas: Sequence[Lectura], sector: str) -> Grafico:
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
