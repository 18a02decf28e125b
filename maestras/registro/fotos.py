"""A point as it stands at one moment, and what differs between two such moments.

A difference is {column: [before, after]}, under the names of the table of points. Further meters and generators are
numbered (`contador2_modelo`), and a gas product goes whole, as {field: value}, under `producto CODE`. Numbers, flags
and nulls are JSON's own; a date is ISO and a decimal is its digits, which the field's `to_python` reads back.
"""

from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import compress
from operator import itemgetter, ne
from typing import Any, NamedTuple

from django.db import models

from maestras.auditoria import anotable
from maestras.models import Autoconsumo, Contador, Contrato, Producto, PuntoSuministro, Sector
from maestras.registro.tabla_de_puntos import columna_de

Cambios = dict[str, list[Any]]
VACIOS = (None, "")
PREFIJOS: dict[type[models.Model], str] = {Contador: "contador", Autoconsumo: "autoconsumo"}
# Keys, and those that say whether a row is in the picture at all.
_FUERA = frozenset(["id", "punto_id", "contrato_id", "posicion"])


class Sitio(NamedTuple):
    """The place of a row in its point: a meter's position, a generator's number, a product's code."""

    modelo: type[models.Model]
    cual: int | str = 1


Foto = dict[Sitio, tuple[Any, ...]]
PUNTO, CONTRATO, CONTADOR = Sitio(PuntoSuministro), Sitio(Contrato), Sitio(Contador)


def filas_en_vigor(punto: PuntoSuministro, fecha: date) -> Iterator[tuple[Sitio, models.Model]]:
    yield PUNTO, punto
    if contrato := punto.contrato:
        yield CONTRATO, contrato
        if punto.sector == Sector.GAS:
            for producto in contrato.productos_en(fecha):
                yield Sitio(Producto, producto.codigo), producto
        else:
            for numero, autoconsumo in enumerate(contrato.todos_los_autoconsumos, 1):
                yield Sitio(Autoconsumo, numero), autoconsumo
    for contador in punto.contadores_instalados:
        yield Sitio(Contador, contador.posicion), contador


def foto(punto: PuntoSuministro, fecha: date) -> Foto:
    valores: Foto = {}
    for sitio, fila in filas_en_vigor(punto, fecha):
        # Nothing stops two products from sharing a code.
        while sitio in valores:
            sitio = Sitio(sitio.modelo, f"{sitio.cual}+")
        valores[sitio] = _lector(sitio.modelo)(fila.__dict__)
    return valores


def diferencias(antes: Foto, despues: Foto) -> dict[Sitio, Cambios]:
    """For each place in which anything differs. A row that is absent counts as blank."""
    distintos = {}
    for sitio in antes | despues:
        viejos, nuevos = antes.get(sitio), despues.get(sitio)
        if viejos == nuevos:
            continue
        if sitio.modelo is Producto:
            distintos[sitio] = {f"producto {sitio.cual}": [_producto(viejos), _producto(nuevos)]}
            continue
        columnas = _columnas(sitio)
        viejos, nuevos = viejos or (None,) * len(columnas), nuevos or (None,) * len(columnas)
        distintos[sitio] = {
            columna: [anotable(viejo), anotable(nuevo)]
            for columna, viejo, nuevo in compress(zip(columnas, viejos, nuevos, strict=True), map(ne, viejos, nuevos))
            if viejo not in (*VACIOS, {}) or nuevo not in (*VACIOS, {})
        }
    return distintos


def columna(sitio: Sitio, campo: str) -> str:
    if prefijo := PREFIJOS.get(sitio.modelo):
        return f"{prefijo}{'' if sitio.cual == 1 else sitio.cual}_{campo}"
    return columna_de(sitio.modelo, campo.removesuffix("_id"))


@cache
def _campos(modelo: type[models.Model]) -> list[str]:
    return [campo.attname for campo in modelo._meta.concrete_fields if campo.attname not in _FUERA]


@cache
def _lector(modelo: type[models.Model]) -> "itemgetter[Any]":
    return itemgetter(*_campos(modelo))


@cache
def _columnas(sitio: Sitio) -> list[str]:
    return [columna(sitio, campo) for campo in _campos(sitio.modelo)]


def _producto(valores: tuple[Any, ...] | None) -> dict[str, Any] | None:
    if valores is None:
        return None
    pares = zip(_campos(Producto), valores, strict=True)
    return {campo: anotable(valor) for campo, valor in pares if valor is not None and campo != "codigo"}
