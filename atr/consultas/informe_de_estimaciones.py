"""The reports on gas estimates: how they compare with the real readings that followed, and billing's splits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef, Q, QuerySet, Subquery

from atr.consultas.informes import Apartado, Criterio, registrar_informe
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Lectura, Movimiento, PesoMensual, Sector
from maestras.models.medida import PRINCIPAL
from maestras.registro.estimacion import Marca, Pesos, avance, estimar, repartir

# From this many kWh a year, the next real reading is split by days: A1_42, note 4.
GRAN_CONSUMO = 100_000
CERCA, LEJOS = 10, 50
_TRAMOS = (
    f"Más de {LEJOS} m³ por debajo",
    f"Entre {CERCA + 1} y {LEJOS} m³ por debajo",
    f"A {CERCA} m³ o menos",
    f"Entre {CERCA + 1} y {LEJOS} m³ por encima",
    f"Más de {LEJOS} m³ por encima",
)
_CON_CAMBIO = Q(comercializador__isnull=False, comercializador_anterior__isnull=False) & ~Q(
    comercializador=F("comercializador_anterior")
)


@dataclass(frozen=True, slots=True)
class Enviada:
    """An estimate that a request sent, and the real readings around it."""

    cups: str
    solicitud: str
    fecha: date
    valor: int
    digitos: int | None
    anterior: Marca | None
    siguiente: Marca | None

    @property
    def consumo(self) -> Decimal | None:
        """Between the two real readings. None if one is missing, or the meter went back."""
        return (
            avance(self.anterior.valor, self.siguiente.valor, self.digitos)
            if self.anterior and self.siguiente
            else None
        )

    def por_encima_de(self, valor: Decimal | int) -> int:
        """Negative if it is below. Across a roll-over, by the shorter way round."""
        diferencia = int(self.valor - valor)
        if not self.digitos:
            return diferencia
        vuelta: int = 10**self.digitos
        return (diferencia + vuelta // 2) % vuelta - vuelta // 2

    def deducida(self, pesos: Pesos) -> int | None:
        """What the estimate would have been, had the next real reading been known."""
        if not (self.anterior and self.siguiente) or self.consumo is None:
            return None
        if self.siguiente.fecha == self.fecha:
            return int(self.siguiente.valor)
        return estimar(self.fecha, [self.anterior, self.siguiente], pesos=pesos, digitos=self.digitos).valor


def _movimientos(criterio: Criterio) -> QuerySet[Movimiento]:
    consulta = Movimiento.objects.filter(
        fecha__range=(criterio.desde, criterio.hasta), tipo_lectura=Lectura.Tipo.ESTIMADA, punto__sector=Sector.GAS
    )
    consulta = consulta.filter(proceso=criterio.proceso) if criterio.proceso else consulta
    consulta = consulta.filter(punto__sector=criterio.sector) if criterio.sector else consulta
    suyos = Q(comercializador=criterio.agente) | Q(comercializador_anterior=criterio.agente)
    return consulta.filter(suyos) if criterio.agente else consulta


def _enviadas(lecturas: QuerySet[Lectura]) -> Iterator[Enviada]:
    # Readings with no meter belong to the first one recorded.
    del_contador = Q(contador=OuterRef("contador")) | Q(contador=None)
    del_contador |= Q(contador__desde=None, contador__posicion=PRINCIPAL)
    reales = Lectura.objects.filter(del_contador, punto=OuterRef("punto"), tipo="real", valor__isnull=False)
    antes = reales.filter(fecha__lt=OuterRef("fecha")).order_by("-fecha", "-pk")
    despues = reales.filter(fecha__gte=OuterRef("fecha")).order_by("fecha", "-pk")
    vecinas = [Subquery(cuales.values(campo)[:1]) for cuales in (antes, despues) for campo in ("fecha", "valor")]
    estimadas = lecturas.filter(tipo=Lectura.Tipo.ESTIMADA, valor__isnull=False).order_by("fecha", "pk")
    filas = estimadas.values_list("punto__cups", "solicitud", "fecha", "valor", "contador__digitos", *vecinas)
    for cups, solicitud, fecha, valor, digitos, *marcas in filas.iterator(2000):
        anterior, siguiente = (Marca(dia, real) if dia else None for dia, real in (marcas[:2], marcas[2:]))
        yield Enviada(cups, solicitud, fecha, int(valor), digitos, anterior, siguiente)


def _de(movimientos: QuerySet[Movimiento]) -> QuerySet[Lectura]:
    return Lectura.objects.filter(punto__in=movimientos.values("punto"), solicitud__in=movimientos.values("solicitud"))


@registrar_informe("estimaciones", "Lecturas estimadas", Sector.GAS)
def estimaciones(criterio: Criterio) -> list[Apartado]:
    return [_acierto(criterio), _repartos(criterio)]


def _acierto(criterio: Criterio) -> Apartado:
    # An interpolation already knew the next reading, and so proves nothing.
    proyectadas, pesos = _de(_movimientos(criterio)).filter(calculo__has_key="m3_al_ano"), PesoMensual.del_ano()
    tramos: Counter[str] = Counter()
    pendientes = suma = pasadas = 0
    for una in _enviadas(proyectadas):
        if (deducida := una.deducida(pesos)) is None or una.siguiente is None:
            pendientes += 1
            continue
        desvio = una.por_encima_de(deducida)
        tramos[_TRAMOS[(desvio >= -LEJOS) + (desvio >= -CERCA) + (desvio > CERCA) + (desvio > LEJOS)]] += 1
        suma, pasadas = suma + abs(desvio), pasadas + (una.por_encima_de(una.siguiente.valor) > 0)
    total = tramos.total()
    filas: list[Sequence[Any]] = [(t, tramos[t], round(100 * tramos[t] / total, 1)) for t in _TRAMOS if total]
    filas += [("Aún sin una lectura real con la que compararla", pendientes, None)] if pendientes else []
    nota = "Por fecha de activación. Cada una se compara con la que resulta de interpolar con la real siguiente."
    if total:
        media = f"{suma / total:.1f}".replace(".", ",")
        nota += f" Desviación media: {media} m³. Superaron incluso a la real siguiente: {pasadas}."
    anchos = {"CUPS": 24, "Solicitud": 26, "Fecha": 12, "Estimada": 12, "Fecha de la real": 16, "Real siguiente": 14}
    detalle = Hoja("Estimaciones", anchos | {"Interpolada": 12, "Desviación (m³)": 16}, _detalle(proyectadas, pesos))
    titulo, columnas = "Estimaciones frente a la lectura real que siguió", ("Desviación", "Estimaciones", "%")
    nota += " La exportación las detalla una a una."
    return Apartado("acierto", titulo, nota, columnas, filas, {"Estimaciones": "curso"}, detalle=detalle)


def _detalle(lecturas: QuerySet[Lectura], pesos: Pesos) -> Iterator[Sequence[Any]]:
    for una in _enviadas(lecturas):
        deducida = una.deducida(pesos)
        desvio = None if deducida is None else una.por_encima_de(deducida)
        yield una.cups, una.solicitud, una.fecha, una.valor, *_celdas(una.siguiente), deducida, desvio


def _celdas(marca: Marca | None) -> tuple[date | None, int | None]:
    return (marca.fecha, int(marca.valor)) if marca else (None, None)


def _repartos(criterio: Criterio) -> Apartado:
    grandes = _movimientos(criterio).filter(_CON_CAMBIO, punto__consumo_anual__gte=GRAN_CONSUMO)
    cambios: dict[str, list[Movimiento]] = defaultdict(list)
    todos = Movimiento.objects.filter(_CON_CAMBIO, punto__in=grandes.values("punto")).order_by("fecha", "pk")
    for cambio in todos.select_related("punto", "comercializador", "comercializador_anterior"):
        cambios[cambio.punto.cups].append(cambio)
    filas = [_reparto(una, cambios[una.cups]) for una in _enviadas(_de(grandes))]
    columnas = (
        *("CUPS", "Fecha del cambio", "Saliente", "Entrante", "Real anterior, del", "Real siguiente, del"),
        *("m³ entre las dos", "m³ del saliente", "m³ del entrante", "Estimada enviada", "Ajuste del saliente"),
    )
    nota = (
        "Cambios de comercializador con lectura estimada, en puntos de 100.000 kWh al año o más. Lo consumido entre "
        "las dos lecturas reales se reparte por días. La última columna es lo que hay que sumar al saliente, y restar "
        "al entrante, si se facturó con la estimada. Sin cifras, aún no hay una lectura real que repartir."
    )
    return Apartado("repartos", "Repartos por facturar", nota, columnas, filas, {}, grafico="")


def _reparto(una: Enviada, cambios: Sequence[Movimiento]) -> Sequence[Any]:
    puesto, cambio = next((n, uno) for n, uno in enumerate(cambios) if uno.solicitud == una.solicitud)
    partes = (agente.codigo if agente else "" for agente in (cambio.comercializador_anterior, cambio.comercializador))
    fila = (una.cups, una.fecha, *partes, _celdas(una.anterior)[0], _celdas(una.siguiente)[0])
    if not (una.anterior and una.siguiente) or una.consumo is None:
        return *fila, None, None, None, una.valor, None
    total, desde, hasta = int(una.consumo), una.anterior.fecha, una.siguiente.fecha
    # Another switch between the same two readings ends a retailer's share early.
    inicio = max([desde, *(otro.fecha for otro in cambios[:puesto])])
    fin = min([hasta, *(otro.fecha for otro in cambios[puesto + 1 :])])
    antes, al_cambiar, despues = (repartir(total, desde, dia, hasta)[0] for dia in (inicio, una.fecha, fin))
    ajuste = -una.por_encima_de(una.anterior.valor + al_cambiar)
    return *fila, total, al_cambiar - antes, despues - al_cambiar, una.valor, ajuste
