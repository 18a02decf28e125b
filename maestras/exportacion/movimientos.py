"""For billing: each change to a point, in the order of its number."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from maestras.exportacion.celdas import ancho, celda, exigir_que_quepan
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.valores import citar, entero
from maestras.models import Movimiento
from maestras.models.medida import PERIODOS
from maestras.registro.movimientos import cargos_de, euros, resumen_de_cambios

_DIRECTAS = {
    "numero": "pk",
    "id": "solicitud",
    "proceso": "proceso",
    "cups": "punto__cups",
    "sector": "punto__sector",
    "fecha": "fecha",
    "anotado": "momento",
    "estado_anterior": "estado_anterior",
    "estado": "estado",
    "comercializador_anterior": "comercializador_anterior__codigo",
    "comercializador": "comercializador__codigo",
    "titular_anterior": "titular_anterior",
    "titular_documento": "titular_documento",
    "codigo_contrato": "codigo_contrato",
    "peaje": "peaje",
    "tarifa": "tarifa",
    "contador_anterior": "contador_anterior",
    "contador": "contador",
    "lectura": "lectura",
    "tipo_lectura": "tipo_lectura",
    "lectura_retirado": "lectura_retirado",
}
_POR_PERIODO = {"potencia": "potencias", "lectura": "periodos", "lectura_retirado": "periodos_retirado"}
_DE_LOS_DERECHOS = ("derechos", "importe_derechos", "derechos_a_cargo_de")
_FINALES = ("lectura_corregida", "via", "autor", "tras_restaurar", "rectifica")
COLUMNAS = (
    *_DIRECTAS,
    *(f"{nombre}_{periodo}" for nombre in _POR_PERIODO for periodo in PERIODOS),
    "cambios",
    *_DE_LOS_DERECHOS,
    *_FINALES,
)


def numero_de_movimiento(texto: object) -> int:
    if not 0 <= (numero := entero(texto)) < 2**63:
        raise ErrorDeNegocio(f"{citar(texto)} no es un número de movimiento.")
    return numero


def hoja_de_movimientos(formato: str, desde: int = 0) -> Hoja:
    """Those after number `desde`. A number is never committed before a lower one: see `registro.escritor`."""
    movimientos = Movimiento.objects.filter(pk__gt=desde)
    if formato == "xlsx":
        exigir_que_quepan(movimientos.count())
    return Hoja("Movimientos", {columna: ancho(columna) for columna in COLUMNAS}, _filas(movimientos), redondear=False)


def _filas(movimientos: QuerySet[Movimiento]) -> Iterator[list[Any]]:
    campos = (*_DIRECTAS.values(), *_POR_PERIODO.values(), "cambios", "derechos", *_FINALES)
    for fila in movimientos.order_by("pk").values_list(*campos).iterator(2000):
        directas = fila[: len(_DIRECTAS)]
        potencias, periodos, del_retirado, cambios, derechos, *finales = fila[len(_DIRECTAS) :]
        por_periodo = (valor for serie in (potencias, periodos, del_retirado) for valor in _seis(serie))
        # PostgreSQL does not keep the order of a JSON object's keys.
        resumen = resumen_de_cambios(dict(sorted(cambios.items())))
        yield [celda(valor) for valor in (*directas, *por_periodo, resumen, *_derechos(derechos), *finales)]


def _derechos(guardados: Any) -> tuple[Any, ...]:
    if not (cargos := cargos_de(guardados)):
        return None, None, None
    detalle = "; ".join(f"{uno.concepto}: {euros(uno.importe)}" for uno in cargos)
    return detalle, sum(Decimal(uno.importe) for uno in cargos), cargos[0].a_cargo_de


def _seis(serie: Sequence[Any]) -> list[Decimal | None]:
    return [None if valor is None else Decimal(valor) for valor in serie] + [None] * (len(PERIODOS) - len(serie))
