"""Tolls against real consumption. A review reads a year of every gas meter, so its result is stored."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from atr.informes.censo import Censo, en_vigor, exigir_que_haya_llegado
from atr.nucleo import cola
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import entre, insertar, nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.relacionadas import agrupar
from maestras.models import (
    Contador,
    Distribuidora,
    Lectura,
    PeajeRevisado,
    PesoMensual,
    PuntoSuministro,
    RevisionDePeajes,
    Sector,
)
from maestras.models.medida import PRINCIPAL
from maestras.registro.antecedentes import sin_suministro
from maestras.registro.consumo_real import Ano, Medidor, Serie
from maestras.registro.estimacion import Marca
from maestras.registro.lecturas import primer_contador
from maestras.tablas.peajes import BANDAS, banda

Resultado = PeajeRevisado.Resultado
FUERA = (Resultado.DE_MENOS.value, Resultado.DE_MAS.value)
_DE_CADA_BANDA = {suya: peaje for peaje, suya in BANDAS.items()}
LOTE = 2000
# With more gas contracts than these, a page leaves the review to the task queue.
MAX_AL_MOMENTO = 1000
# For this long, a page does not ask the queue for the same day again.
VIGENCIA = timedelta(hours=1)
# The last reading may be a year old, and the one before its twelve months, a year older than they are.
ANOS_DE_LECTURAS = 3


class Calculando(ErrorDeNegocio):
    """The task queue has yet to make the review."""


class Juicio(NamedTuple):
    """The columns of a `PeajeRevisado`."""

    punto_id: int
    peaje: str
    resultado: str
    adecuado: str = ""
    kwh: int | None = None
    hasta: date | None = None


def factor() -> Decimal:
    if not (kwh_por_m3 := Distribuidora.actual().kwh_por_m3):
        raise ErrorDeNegocio(
            "Faltan los kWh por m³ de gas, y sin ellos no se puede comparar una lectura con un peaje. "
            "Se indican en los ajustes de la distribuidora, o con «preparar --kwh-por-m3»."
        )
    return kwh_por_m3


def contratos_de_gas(dia: date) -> int:
    return sum(cifras["fin"] for cifras in Censo(dia, dia, Sector.GAS).cifras("sector").values())


def _juzgar(dia: date, sabido_el: date, kwh_por_m3: Decimal, avanzar: Callable[[int], None]) -> Iterator[Juicio]:
    medidor, ultimo = Medidor(PesoMensual.del_ano()), 0
    desde = date(max(dia.year - ANOS_DE_LECTURAS, 1), dia.month, 1)
    contratos = en_vigor(dia).filter(sector=Sector.GAS).order_by("punto_id").values_list("punto", "peaje")
    while peajes := dict(contratos.filter(punto__gt=ultimo)[:LOTE]):
        ultimo, series = max(peajes), _series(list(peajes), desde, dia, sabido_el)
        puntos = list(PuntoSuministro.objects.filter(pk__in=entre(peajes)).only("estado").order_by("pk"))
        agrupar(puntos)
        for punto in puntos:
            ano = medidor.ultimo_ano(series[punto.pk], sin_suministro(punto, desde), dia)
            yield _juicio(punto.pk, peajes[punto.pk], ano, kwh_por_m3)
        avanzar(len(peajes))


def _series(puntos: Sequence[int], desde: date, dia: date, sabido_el: date) -> dict[int, list[Serie]]:
    """Of each point's main meters. Of two readings of one day, the second corrects the first."""
    contadores: dict[int, list[Any]] = defaultdict(list)
    suyos = Contador.objects.filter(punto__in=entre(puntos)).order_by("pk")
    for uno in suyos.values_list("id", "punto", "posicion", "digitos", "desde", "hasta", named=True):
        contadores[uno.punto].append(uno)
    por_id: dict[int, Any] = {uno.id: uno for todos in contadores.values() for uno in todos}
    reales = Lectura.objects.filter(punto__in=entre(puntos), fecha__range=(desde, dia), valor__isnull=False)
    reales = reales.filter(tipo=Lectura.Tipo.REAL, magnitud=Lectura.Magnitud.CONSUMO).exclude(anotada_el__gt=sabido_el)
    marcas: dict[tuple[int, Any], dict[date, Any]] = defaultdict(dict)
    filas = reales.order_by("punto_id", "fecha", "pk").values_list("punto", "contador", "fecha", "valor")
    for punto, pk, fecha, valor in filas:
        marcas[punto, por_id.get(pk) or primer_contador(contadores[punto])][fecha] = valor
    series = defaultdict(list)
    for (punto, contador), suyas in marcas.items():
        if contador is None or contador.posicion == PRINCIPAL:
            series[punto].append(Serie(contador and contador.digitos, list(map(Marca._make, suyas.items()))))
    return series


def _juicio(punto: int, peaje: str, ano: Ano | None, kwh_por_m3: Decimal) -> Juicio:
    if ano is None:
        return Juicio(punto, peaje, Resultado.SIN_LECTURAS.value)
    kwh = round(ano.m3 * float(kwh_por_m3))
    if (adecuado := _DE_CADA_BANDA[banda(kwh)]) == peaje:
        return Juicio(punto, peaje, Resultado.EN_BANDA.value)
    resultado = FUERA[BANDAS[adecuado] > BANDAS[peaje]] if peaje in BANDAS else Resultado.SIN_BANDA.value
    return Juicio(punto, peaje, resultado, adecuado, kwh, ano.hasta)


def guardadas(dia: date) -> list[RevisionDePeajes]:
    """Today's latest. Of a closed day, the first, which never changes, and then the latest if it differs."""
    hechas = list(_validas(dia).filter(hecha_en__isnull=False).order_by("pk"))
    hechas = hechas if dia < reloj.hoy() else hechas[-1:]
    return hechas[:1] + [ultima for ultima in hechas[-1:] if ultima.huella != hechas[0].huella]


def _validas(dia: date) -> QuerySet[RevisionDePeajes]:
    """One that was made during a day lacks the rest of it, so it stops counting at midnight."""
    suyas = RevisionDePeajes.objects.filter(dia=dia)
    return suyas.filter(pedida_en__date__gt=dia) if dia < reloj.hoy() else suyas


def revisar(dia: date, avanzar: Callable[[int], None] = lambda puntos: None) -> RevisionDePeajes:
    """With all that is known now. A closed day is first reviewed, once, with the readings that it had."""
    exigir_que_haya_llegado(dia)
    if dia == (hoy := reloj.hoy()) or guardadas(dia):
        return _revisar(dia, hoy, avanzar)
    _revisar(dia, dia, lambda puntos: avanzar(puntos // 2))
    return _revisar(dia, hoy, lambda puntos: avanzar(puntos - puntos // 2))


def _revisar(dia: date, sabido_el: date, avanzar: Callable[[int], None]) -> RevisionDePeajes:
    """Nothing is written if the last review of that day says the same."""
    nueva = RevisionDePeajes(dia=dia, kwh_por_m3=factor(), pedida_en=reloj.ahora())
    cuentas, juicios, huella = Counter[tuple[str, str]](), [], hashlib.sha256()
    for juicio in _juzgar(dia, sabido_el, nueva.kwh_por_m3, avanzar):
        cuentas[juicio.peaje, juicio.resultado] += 1
        huella.update(repr(tuple(juicio)).encode())
        if juicio.resultado != Resultado.EN_BANDA:
            juicios.append(juicio)
    nueva.cuentas, nueva.huella = [[*clave, n] for clave, n in sorted(cuentas.items())], huella.hexdigest()
    for ultima in guardadas(dia)[-1:]:
        if ultima.huella == nueva.huella:
            return ultima
    _guardar(nueva, juicios)
    # Midnight may have passed meanwhile.
    return (guardadas(dia) or [nueva])[-1]


def _guardar(revision: RevisionDePeajes, juicios: Sequence[Juicio]) -> None:
    """In short transactions, so that staff never wait for it."""
    revision.save()
    for inicio in range(0, len(juicios), LOTE):
        lote = juicios[inicio : inicio + LOTE]
        with transaction.atomic():
            insertar(nueva_fila(PeajeRevisado, revision_id=revision.pk, **uno._asdict()) for uno in lote)
    revision.hecha_en = reloj.ahora()
    revision.save()
    # An export may still be reading one that was replaced a moment ago.
    viejas = RevisionDePeajes.objects.filter(pedida_en__lt=revision.pedida_en - VIGENCIA)
    for vieja in viejas.exclude(huella=""):
        if vieja not in guardadas(vieja.dia):
            vieja.delete()


def para_una_pagina(dia: date) -> list[RevisionDePeajes]:
    """As `guardadas`, and never empty. A large register's is made, or checked again, by the task queue."""
    kwh_por_m3, ahora = factor(), reloj.ahora()
    reciente = Q(hecha_en__gt=ahora - VIGENCIA) | Q(pedida_en__gt=ahora - VIGENCIA)
    if contratos_de_gas(dia) <= MAX_AL_MOMENTO:
        revisar(dia)
    elif not _validas(dia).filter(reciente).exists():
        with transaction.atomic():
            RevisionDePeajes.objects.create(dia=dia, kwh_por_m3=kwh_por_m3, pedida_en=ahora)
            cola.pedir(f"{__name__}.{hacer_las_pedidas.__name__}")
    if not (revisiones := guardadas(dia)):
        raise Calculando(f"Se está calculando el informe al {dia:%d/%m/%Y}. Aparecerá aquí en unos minutos.")
    return revisiones


def hacer_las_pedidas() -> None:
    pedidas = RevisionDePeajes.objects.filter(huella="")
    while pedida := pedidas.order_by("pk").first():
        try:
            RevisionDePeajes.objects.filter(pk=revisar(pedida.dia).pk).update(hecha_en=reloj.ahora())
        finally:
            pedidas.filter(dia=pedida.dia).delete()


def detras(revision: RevisionDePeajes, resultados: Sequence[str], peaje: str | None = None) -> QuerySet[Any]:
    """The points of one figure. Those within their band are the rest of that day's, and are `Apunte` rows."""
    puntos: QuerySet[Any] = revision.puntos.filter(resultado__in=resultados)
    if Resultado.EN_BANDA in resultados:
        aparte = Exists(revision.puntos.filter(punto=OuterRef("punto")))
        puntos = en_vigor(revision.dia).filter(~aparte, sector=Sector.GAS)
    return (puntos if peaje is None else puntos.filter(peaje=peaje)).order_by("punto_id")


def hoja(puntos: QuerySet[PeajeRevisado]) -> Hoja:
    """For `importar_puntos`. It needs a state, which is today's so that loading it changes none."""
    anchos = {"cups": 24, "sector": 8, "estado": 18, "peaje": 8}
    anchos |= {"peaje_de_ese_dia": 18, "kwh_en_doce_meses": 20, "ultima_lectura_real": 20}
    columnas = ("punto__cups", "punto__sector", "punto__estado", "adecuado", "peaje", "kwh", "hasta")
    return Hoja("Peajes", anchos, puntos.values_list(*columnas).iterator(LOTE))
