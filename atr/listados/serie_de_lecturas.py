"""A point's latest readings, as a table and by meter."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from maestras.models import Contador, Lectura, PuntoSuministro
from maestras.registro.estimacion import avance
from maestras.registro.lecturas import cifra, explicar, mostrar, primer_contador, unidad_de

MAX_LECTURAS, MAX_GRAFICOS = 400, 3


@dataclass(frozen=True, slots=True)
class Renglon:
    lectura: Lectura
    contador: Contador | None
    valor: str
    # Since the meter's previous real reading.
    consumo: str
    explicacion: str


@dataclass(frozen=True, slots=True)
class Serie:
    # The latest first.
    renglones: list[Renglon]
    # The consumption readings of each meter that has enough for a chart, the latest meter first.
    curvas: list[tuple[Contador | None, list[Lectura]]]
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
    return Serie(renglones[::-1], con_curva[::-1][:MAX_GRAFICOS], len(lecturas) > MAX_LECTURAS)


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
