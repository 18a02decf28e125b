"""The register as a table, a row for each point: the columns that are imported and exported."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import models
from django.db.models import FilteredRelation, Q, QuerySet

from maestras.herramientas.valores import texto_limpio
from maestras.models import Autoconsumo, Contador, Contrato, PuntoSuministro
from maestras.models.medida import PRINCIPAL
from maestras.registro.columnas import LECTORES, TABLAS


def _columnas(modelo: type[models.Model], prefijo: str = "", **con_otro_nombre: str) -> dict[str, str]:
    """The field behind each column. A field is a column as soon as it has a reader."""
    campos = {con_otro_nombre.get(c.name, prefijo + c.name): c.name for c in modelo._meta.concrete_fields}
    return {columna: campo for columna, campo in campos.items() if columna in (*LECTORES, *TABLAS, "comercializador")}


DEL_PUNTO = _columnas(PuntoSuministro)
DEL_CONTRATO = _columnas(
    Contrato, codigo="codigo_contrato", desde="contrato_desde", fecha_finalizacion="contrato_hasta"
)
DEL_CONTADOR = _columnas(Contador, "contador_")
DEL_AUTOCONSUMO = _columnas(Autoconsumo, "autoconsumo_")
GRUPOS: dict[type[models.Model], dict[str, str]] = {
    PuntoSuministro: DEL_PUNTO,
    Contrato: DEL_CONTRATO,
    Contador: DEL_CONTADOR,
    Autoconsumo: DEL_AUTOCONSUMO,
}
COLUMNAS = tuple(columna for grupo in GRUPOS.values() for columna in grupo)

_RUTAS = {PuntoSuministro: "", Contrato: "vigente__", Contador: "principal__", Autoconsumo: "vigente__autoconsumos__"}


@cache
def columna_de(modelo: type[models.Model], campo: str) -> str:
    return next((columna for columna, suyo in GRUPOS.get(modelo, {}).items() if suyo == campo), campo)


def filas_de(puntos: QuerySet[PuntoSuministro]) -> Iterator[tuple[Any, ...]]:
    """The values of `COLUMNAS`, by CUPS. One statement reads them all, so they are of one moment.

    Of several self-consumptions or generators, the first.
    """
    rutas = [
        _RUTAS[modelo] + campo + ("__codigo" if campo == "comercializador" else "")
        for modelo, grupo in GRUPOS.items()
        for campo in grupo.values()
    ]
    consulta = puntos.annotate(
        vigente=FilteredRelation("contratos", condition=Q(contratos__hasta=None)),
        principal=FilteredRelation("contadores", condition=Q(contadores__hasta=None, contadores__posicion=PRINCIPAL)),
    )
    anterior = None
    for fila in consulta.values_list(*rutas).order_by("cups", "vigente__autoconsumos__id").iterator(1000):
        if fila[0] != anterior:
            yield fila
        anterior = fila[0]


def es_lo_guardado(celda: object, guardado: object) -> bool:
    """Whether a cell says just what the export wrote for this value."""
    if isinstance(guardado, str):
        return texto_limpio(celda) == texto_limpio(guardado)
    if isinstance(guardado, date):
        return texto_limpio(celda)[:10] in (f"{guardado:%d/%m/%Y}", guardado.isoformat())
    if isinstance(guardado, int | Decimal):
        return texto_limpio(celda).replace(",", ".") == format(Decimal(guardado).normalize(), "f")
    return False


def como_columnas(fila: tuple[Any, ...]) -> Mapping[str, Any]:
    return dict(zip(COLUMNAS, fila, strict=True))
