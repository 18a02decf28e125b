"""The reports on gas estimates: how they compare with the real readings that followed, and billing's splits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.fields.json import HasKey

from atr.informes import correcciones
from atr.informes.antes_de_corregir import LecturasCorregidas, pesos_de_entonces
from atr.informes.definicion import Apartado, Criterio, Detras, registrar_informe
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.hojas.escritor import Hoja
from maestras.models import Lectura, Movimiento, PesoMensual, PuntoSuministro, Sector
from maestras.models.medida import PRINCIPAL
from maestras.models.puntos import GRAN_CONSUMO
from maestras.registro.estimacion import Marca, Pesos, avance, estimar, repartir
from maestras.registro.lecturas import cifra
from maestras.tablas.procesos import codigos_de_los_sectores

# Each estimate takes several look-ups among the readings, so the page compares no more than these.
MUESTRA = 200
MAX_REPARTOS = 200
LOTE = 500
CERCA, LEJOS = 10, 50
_TRAMOS = (
    f"Más de {LEJOS} m³ por debajo",
    f"Entre {CERCA + 1} y {LEJOS} m³ por debajo",
    f"A {CERCA} m³ o menos",
    f"Entre {CERCA + 1} y {LEJOS} m³ por encima",
    f"Más de {LEJOS} m³ por encima",
)
_PENDIENTES = "Aún sin una lectura real con la que compararla"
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
    # Whether either has another value today.
    corregida: bool = False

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


class _Cambio(NamedTuple):
    solicitud: str
    fecha: date
    saliente: str
    entrante: str


class _ConClave(HasKey):
    """SQLite takes a partial index only for its very condition, with no parameters."""

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        sql, (ruta,) = super().as_sqlite(compiler, connection)
        return sql % f"'{ruta}'", ()


def _movimientos(criterio: Criterio) -> QuerySet[Movimiento]:
    consulta = Movimiento.objects.filter(
        proceso__in=codigos_de_los_sectores([Sector.GAS]) if criterio.sector in ("", Sector.GAS) else (),
        fecha__range=(criterio.desde, min(criterio.hasta, criterio.al)),
        tipo_lectura=Lectura.Tipo.ESTIMADA,
    )
    consulta = consulta.filter(proceso=criterio.proceso) if criterio.proceso else consulta
    suyos = Q(comercializador=criterio.agente) | Q(comercializador_anterior=criterio.agente)
    return consulta.filter(suyos) if criterio.agente else consulta


def _enviadas(lecturas: QuerySet[Lectura], criterio: Criterio) -> Iterator[Enviada]:
    # Readings with no meter belong to the first one recorded.
    del_contador = Q(contador=OuterRef("contador")) | Q(contador=None)
    del_contador |= Q(contador__desde=None, contador__posicion=PRINCIPAL)
    reales = Lectura.objects.filter(del_contador, punto=OuterRef("punto"), tipo="real", valor__isnull=False)
    reales = reales.filter(fecha__lte=criterio.al).exclude(anotada_el__gt=criterio.al)
    antes = reales.filter(fecha__lt=OuterRef("fecha")).order_by("-fecha", "-pk")
    despues = reales.filter(fecha__gte=OuterRef("fecha")).order_by("fecha", "-pk")
    vecinas = [Subquery(cuales.values(campo)[:1]) for cuales in (antes, despues) for campo in ("fecha", "valor")]
    estimadas = lecturas.filter(tipo=Lectura.Tipo.ESTIMADA, valor__isnull=False).order_by("fecha", "pk")
    filas = estimadas.values_list("punto__cups", "solicitud", "fecha", "valor", "contador__digitos", *vecinas)
    pendientes = filas.iterator(LOTE)
    while lote := list(islice(pendientes, LOTE)):
        corregidas = LecturasCorregidas({(fila[0], dia) for fila in lote for dia in fila[5::2] if dia}, criterio)
        for cups, solicitud, fecha, valor, digitos, *marcas in lote:
            de_hoy = [Marca(dia, real) if dia else None for dia, real in (marcas[:2], marcas[2:])]
            anterior, siguiente = (corregidas.de_entonces(cups, marca) for marca in de_hoy)
            corregida = [anterior, siguiente] != de_hoy
            yield Enviada(cups, solicitud, fecha, int(valor), digitos, anterior, siguiente, corregida)


def _de(movimientos: QuerySet[Movimiento]) -> QuerySet[Lectura]:
    suyo = movimientos.filter(punto=OuterRef("punto"), solicitud=OuterRef("solicitud"))
    # The second condition adds nothing to the first, but lets the search start from the points.
    return Lectura.objects.filter(Exists(suyo), punto__in=movimientos.values("punto"))


@registrar_informe("estimaciones", "Lecturas estimadas", Sector.GAS)
def estimaciones(criterio: Criterio) -> list[Apartado]:
    todos, a_tiempo = _movimientos(criterio), Q(momento__lte=criterio.fin_del_dia)
    # Today's report needs no look at each movement's row.
    movimientos = todos.filter(a_tiempo) if criterio.al < reloj.hoy() else todos
    # Both come from small indexes. A join would look up the point of every one.
    filas = list(movimientos.order_by("fecha", "pk").values_list("pk", "punto"))
    despues = {"Activada con fecha de hasta ese día, pero anotada después": ~a_tiempo}
    pesos = pesos_de_entonces(criterio)
    acierto, comparadas = _acierto(movimientos, [pk for pk, _ in filas], pesos, criterio)
    repartos, repartidas = _repartos(_de_gran_consumo(movimientos, filas), criterio)
    if corregidas := {una.solicitud for una in (*comparadas, *repartidas) if una.corregida}:
        despues["Se ha corregido una lectura real con la que se compara"] = Q(solicitud__in=corregidas)
    if (de_hoy := PesoMensual.del_ano()) != pesos:
        otras = {una.solicitud for una in comparadas if una.deducida(de_hoy) != una.deducida(pesos)}
        despues |= {"Con los pesos mensuales de hoy se desvía otra cantidad": Q(solicitud__in=otras)} if otras else {}
    return [
        acierto,
        repartos,
        *correcciones.contar(criterio, Detras(todos, despues, {"Estimaciones": Q()}, "de_solicitud")),
    ]


def _de_gran_consumo(movimientos: QuerySet[Movimiento], filas: Sequence[tuple[int, int]]) -> list[int]:
    """The ids of those whose point was a large one just before, or just after, whatever it uses now."""
    if not filas:
        return []
    grandes = set(PuntoSuministro.objects.filter(consumo_anual__gte=GRAN_CONSUMO).values_list("pk", flat=True))
    # Adding zero makes it start from the few that changed a consumption, and not from each point's movements.
    siguientes = Movimiento.objects.alias(de=F("punto") + 0).filter(de__in=movimientos.values("punto"))
    con_otro_consumo = siguientes.filter(_ConClave(F("cambios"), "consumo_anual"), pk__gte=min(filas)[0]).order_by("pk")
    cambios = defaultdict(list)
    for punto, pk, (antes, _) in con_otro_consumo.values_list("punto", "pk", "cambios__consumo_anual"):
        cambios[punto].append((pk, (antes or 0) >= GRAN_CONSUMO))

    candidatos = grandes | cambios.keys()

    def era_grande(punto: int, antes_de: int) -> bool:
        return next((grande for pk, grande in cambios.get(punto, ()) if pk >= antes_de), punto in grandes)

    return [pk for pk, punto in filas if punto in candidatos and (era_grande(punto, pk) or era_grande(punto, pk + 1))]


def _proyectadas(movimientos: QuerySet[Movimiento]) -> QuerySet[Lectura]:
    """An interpolation already knew the next reading, and so proves nothing."""
    return _de(movimientos).filter(calculo__has_key="anterior").exclude(calculo__has_key="posterior")


def _acierto(
    movimientos: QuerySet[Movimiento], ids: Sequence[int], pesos: Pesos, criterio: Criterio
) -> tuple[Apartado, list[Enviada]]:
    # Spread over the whole period, since the latest have no real reading to compare with yet.
    muestra = [ids[n * len(ids) // MUESTRA] for n in range(MUESTRA)] if len(ids) > MUESTRA else ids
    tramos: dict[str, list[str]] = defaultdict(list)
    suma = pasadas = 0
    elegidos = Movimiento.objects.filter(pk__in=muestra)
    for una in (comparadas := list(_enviadas(_proyectadas(elegidos), criterio))):
        if (deducida := una.deducida(pesos)) is None or una.siguiente is None:
            tramos[_PENDIENTES].append(una.solicitud)
            continue
        desvio = una.por_encima_de(deducida)
        tramo = _TRAMOS[(desvio >= -LEJOS) + (desvio >= -CERCA) + (desvio > CERCA) + (desvio > LEJOS)]
        tramos[tramo].append(una.solicitud)
        suma, pasadas = suma + abs(desvio), pasadas + (una.por_encima_de(una.siguiente.valor) > 0)
    total = sum(len(tramos[t]) for t in _TRAMOS)
    filas: list[Sequence[Any]] = [(t, len(tramos[t]), round(100 * len(tramos[t]) / total, 1)) for t in _TRAMOS if total]
    filas += [(_PENDIENTES, len(tramos[_PENDIENTES]), None)] if tramos[_PENDIENTES] else []
    nota = "Por fecha de activación. Cada una se compara con la que resulta de interpolar con la real siguiente."
    if len(muestra) < len(ids):
        nota += f" Las cifras son de una muestra: {len(muestra)} de las {cifra(len(ids))} activaciones del periodo."
    if total:
        media = f"{suma / total:.1f}".replace(".", ",")
        nota += f" Desviación media: {media} m³. Superaron incluso a la real siguiente: {pasadas}."
    anchos = {"CUPS": 24, "Solicitud": 26, "Fecha": 12, "Estimada": 12, "Fecha de la real": 16, "Real siguiente": 14}
    anchos |= {"Interpolada": 12, "Desviación (m³)": 16}
    detalle = Hoja("Estimaciones", anchos, _detalle(_proyectadas(movimientos), pesos, criterio))
    titulo, columnas = "Estimaciones frente a la lectura real que siguió", ("Desviación", "Estimaciones", "%")
    de_cada_fila = {tramo: Q(solicitud__in=suyas) for tramo, suyas in tramos.items()}
    detras = Detras(elegidos, de_cada_fila, dict.fromkeys(columnas[1:], Q()), "de_solicitud")
    nota += " La exportación las detalla todas, una a una."
    if criterio.al < reloj.hoy():
        nota += " Una lectura que después se haya borrado, o cambiado de día o de tipo, cuenta como está hoy."
    series = {"Estimaciones": "curso"}
    return Apartado("acierto", titulo, nota, columnas, filas, series, detalle=detalle, detras=detras), comparadas


def _detalle(lecturas: QuerySet[Lectura], pesos: Pesos, criterio: Criterio) -> Iterator[Sequence[Any]]:
    for una in _enviadas(lecturas, criterio):
        deducida = una.deducida(pesos)
        desvio = None if deducida is None else una.por_encima_de(deducida)
        yield una.cups, una.solicitud, una.fecha, una.valor, *_celdas(una.siguiente), deducida, desvio


def _celdas(marca: Marca | None) -> tuple[date | None, int | None]:
    return (marca.fecha, int(marca.valor)) if marca else (None, None)


def _repartos(ids: Sequence[int], criterio: Criterio) -> tuple[Apartado, list[Enviada]]:
    lotes = (ids[inicio : inicio + LOTE] for inicio in range(0, len(ids), LOTE))
    todas = (fila for lote in lotes for _, fila in _filas_de_reparto(lote, criterio))
    primeras = list(_filas_de_reparto(ids[:MAX_REPARTOS], criterio))
    filas = [fila for _, fila in primeras]
    columnas = (
        *("CUPS", "Fecha del cambio", "Saliente", "Entrante", "Real anterior, del", "Real siguiente, del"),
        *("m³ entre las dos", "m³ del saliente", "m³ del entrante", "Estimada enviada", "Ajuste del saliente"),
    )
    nota = (
        "Cambios de comercializador con lectura estimada, en puntos de 100.000 kWh al año o más, antes o después del "
        "cambio. Lo consumido entre las dos lecturas reales se reparte por días. La última columna es lo que hay que "
        "sumar al saliente, y restar al entrante, si se facturó con la estimada. Sin cifras, aún no hay una lectura "
        "real que repartir."
    )
    if len(ids) > MAX_REPARTOS:
        nota += f" Aquí solo están los de las primeras {MAX_REPARTOS} activaciones: la exportación los tiene todos."
    hoja = Hoja(titulo := "Repartos por facturar", dict.fromkeys(columnas, 22), todas)
    de_cada_fila = {cups: Q(punto__cups=cups) for cups, *_ in filas}
    cambios = Movimiento.objects.filter(_CON_CAMBIO, pk__in=entre(ids[:MAX_REPARTOS]))
    detras = Detras(cambios, de_cada_fila, dict.fromkeys(columnas[6:], Q()), "de_solicitud")
    apartado = Apartado("repartos", titulo, nota, columnas, filas, {}, grafico="", detalle=hoja, detras=detras)
    return apartado, [una for una, _ in primeras]


def _filas_de_reparto(ids: Sequence[int], criterio: Criterio) -> Iterator[tuple[Enviada, Sequence[Any]]]:
    grandes = Movimiento.objects.filter(_CON_CAMBIO, pk__in=ids)
    todos = Movimiento.objects.filter(_CON_CAMBIO, punto__in=grandes.values("punto"))
    todos = todos.filter(momento__lte=criterio.fin_del_dia).order_by("fecha", "pk")
    cambios: dict[str, list[_Cambio]] = defaultdict(list)
    for cups, *cambio in todos.values_list(
        "punto__cups", "solicitud", "fecha", "comercializador_anterior__codigo", "comercializador__codigo"
    ):
        cambios[cups].append(_Cambio._make(cambio))
    return ((una, _reparto(una, cambios[una.cups])) for una in _enviadas(_de(grandes), criterio))


def _reparto(una: Enviada, cambios: Sequence[_Cambio]) -> Sequence[Any]:
    puesto, cambio = next((n, uno) for n, uno in enumerate(cambios) if uno.solicitud == una.solicitud)
    fila = (una.cups, una.fecha, cambio.saliente, cambio.entrante, _celdas(una.anterior)[0], _celdas(una.siguiente)[0])
    if not (una.anterior and una.siguiente) or una.consumo is None:
        return *fila, None, None, None, una.valor, None
    total, desde, hasta = int(una.consumo), una.anterior.fecha, una.siguiente.fecha
    # Another switch between the same two readings ends a retailer's share early.
    inicio = max([desde, *(otro.fecha for otro in cambios[:puesto])])
    fin = min([hasta, *(otro.fecha for otro in cambios[puesto + 1 :])])
    antes, al_cambiar, despues = (repartir(total, desde, dia, hasta)[0] for dia in (inicio, una.fecha, fin))
    ajuste = -una.por_encima_de(una.anterior.valor + al_cambiar)
    return *fila, total, al_cambiar - antes, despues - al_cambiar, una.valor, ajuste
