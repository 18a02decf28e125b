"""Give a census to the points of a release that kept none, by undoing their movements one by one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, tzinfo
from typing import Any

from django.db import transaction
from django.db.models import Min

from atr.models import Latido
from maestras.herramientas import reloj
from maestras.herramientas.en_bloque import buscar_por_indice
from maestras.models import Apunte, CambioMaestro, Contrato, Distribuidora, Movimiento, PuntoSuministro, Sector
from maestras.models.puntos import CON_CONTRATO
from maestras.registro import censo
from maestras.registro.censo import Casilla

LOTE = 5000
_DEL_MOVIMIENTO = ("fecha", "momento", "de_solicitud", "estado_anterior", "comercializador_anterior", "cambios")


def reconstruir_si_falta() -> None:
    if not Apunte.objects.exists() and Contrato.objects.exists():
        with transaction.atomic():
            _reconstruir()
            Latido(Latido.CENSO, reloj.ahora()).save()


def _reconstruir() -> None:
    """The day on which each point was loaded is not known, and the report says so."""
    buscar_por_indice()
    zona, ultimo = Distribuidora.actual().zona, 0
    primeros = (modelo.objects.aggregate(uno=Min("momento"))["uno"] for modelo in (CambioMaestro, Movimiento))
    apertura = min(filter(None, primeros), default=reloj.ahora()).astimezone(zona).date()
    puntos = PuntoSuministro.objects.values_list("id", "sector", "peaje", "provincia", "municipio", named=True)
    while lote := list(puntos.filter(pk__gt=ultimo).order_by("pk")[:LOTE]):
        ultimo = lote[-1].id
        contratos = _por_punto(Contrato, lote, "comercializador", "tarifa", "desde", "hasta")
        movimientos = _por_punto(Movimiento, lote, *_DEL_MOVIMIENTO, "peaje", "tarifa")
        censo.guardar(
            [
                apunte
                for punto in lote
                for apunte in reversed(
                    list(_apuntes(punto, contratos[punto.id], movimientos[punto.id], apertura, zona))
                )
            ]
        )


def _por_punto(modelo: Any, lote: Sequence[Any], *columnas: str) -> dict[int, list[Any]]:
    filas = modelo.objects.filter(punto__gte=lote[0].id, punto__lte=lote[-1].id).order_by("punto_id", "pk")
    grupos = defaultdict(list)
    for fila in filas.values_list("punto", *columnas, named=True):
        grupos[fila.punto].append(fila)
    return grupos


def _apuntes(
    punto: Any, contratos: Sequence[Any], movimientos: Sequence[Any], apertura: date, zona: tzinfo
) -> Iterator[Apunte]:
    """The latest first."""
    suyo = {"punto_id": punto.id, "sector": punto.sector}
    columna = "peaje" if punto.sector == Sector.GAS else "tarifa"
    contrato = next((uno for uno in contratos if uno.hasta is None), None)
    valores = punto._asdict() | {"tarifa": contrato.tarifa if contrato else ""}

    def casilla(agente: int | None) -> Casilla:
        return Casilla(agente, valores[columna], censo.lugar(valores["provincia"], valores["municipio"]))

    despues, dia = casilla(contrato.comercializador) if contrato else None, reloj.hoy(zona)
    for n, uno in reversed(list(enumerate(movimientos))):
        # Format 1 kept only what each movement left.
        dejado = getattr(movimientos[n - 1], columna) if n else ""
        valores[columna] = dejado or getattr(uno, columna) or valores[columna]
        valores |= {c: uno.cambios[c][0] or "" for c in (columna, "provincia", "municipio") if c in uno.cambios}
        tenia = uno.comercializador_anterior or uno.estado_anterior in CON_CONTRATO
        antes = casilla(uno.comercializador_anterior) if tenia else None
        dia = min(dia, max(uno.fecha, uno.momento.astimezone(zona).date()))
        if antes != despues:
            yield censo.apunte(
                antes, despues, dia=dia, fecha=min(uno.fecha, dia), solicitud_id=uno.de_solicitud, **suyo
            )
        despues = antes
    if despues:
        dia = min(dia, max(apertura, min((uno.desde or apertura for uno in contratos), default=apertura)))
        yield censo.apunte(None, despues, clase=censo.CARGA, dia=dia, fecha=dia, **suyo)
