"""The register's values and movements, as staff read them."""

import re
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.text import capfirst

from maestras.herramientas.valores import clave_de_busqueda
from maestras.models import Contrato, Direccion, EstadoPunto, Movimiento, PuntoSuministro
from maestras.registro.columnas import tabla_de
from maestras.registro.fotos import PREFIJOS, VACIOS
from maestras.registro.movimientos import legible
from maestras.registro.tabla_de_puntos import columna_de
from maestras.tablas.codigos import Codigos
from maestras.tablas.territorio import lugar_de

_MODELOS = {prefijo: modelo for modelo, prefijo in PREFIJOS.items()}
_DE_UN_APARATO = re.compile(rf"({'|'.join(_MODELOS)})([0-9]*)_(\w+)")
_CAMPOS: dict[str, Any] = {
    columna_de(modelo, campo.name): campo
    for modelo in (Contrato, PuntoSuministro)
    for campo in modelo._meta.concrete_fields
}
_NOMBRES = {
    "codigo_contrato": "Código del contrato",
    "contrato_desde": "Inicio del contrato",
}


def cantidad(valor: int | Decimal | str) -> str:
    return format(Decimal(valor).normalize(), ",f").translate(str.maketrans(",.", ".,"))


def localidad(provincia: str, municipio: str, codigos: Codigos) -> str:
    """«Getafe (Madrid)», «Madrid», or only the province while the town has no name."""
    nombre = codigos.municipio(provincia, municipio)
    suya = codigos.etiqueta("provincia", provincia or lugar_de("", municipio).municipio[:2])
    if nombre and suya and clave_de_busqueda(nombre) != clave_de_busqueda(suya):
        return f"{nombre} ({suya.title() if suya.isupper() else suya})"
    return nombre or suya


def escribir_direccion(direccion: Direccion, sector: str, codigos: Codigos) -> str:
    d = direccion
    via = codigos.etiqueta(f"tipo_via_{sector}", d.tipo_via).capitalize() or d.tipo_via
    dentro = (("portal", d.portal), ("esc.", d.escalera), ("piso", d.piso), ("puerta", d.puerta))
    partes = (
        f"{via} {d.calle} {d.numero} {d.duplicador}",
        *(f"{nombre} {valor}" for nombre, valor in dentro if valor),
        f"{d.tipo_aclarador} {d.aclarador}",
        f"{d.codigo_postal} {localidad(d.provincia or d.codigo_postal[:2], d.municipio, codigos)}",
    )
    return ", ".join(filter(None, (" ".join(parte.split()) for parte in partes)))


def rotular(columna: str, valor: Any, sector: str, codigos: Codigos) -> str:
    if tabla := tabla_de(columna, sector):
        return codigos.rotulo(tabla, valor)
    if isinstance(valor, int | Decimal) and not isinstance(valor, bool) and columna != "contador_fabricacion":
        return cantidad(valor)
    return legible(valor if isinstance(valor, bool | dict) else str(valor))


def antes_y_despues(m: Movimiento, sector: str, codigos: Codigos) -> list[tuple[str, str, str]]:
    """(name, before, after) for all that a movement changed."""
    return [fila[1:] for fila in cambios_por_columna(m, sector, codigos)]


def cambios_por_columna(m: Movimiento, sector: str, codigos: Codigos) -> list[tuple[str, str, str, str]]:
    """The same, each led by its column."""
    estados = dict(EstadoPunto.choices)
    propios = (
        ("Estado", estados.get(m.estado_anterior), estados.get(m.estado)),
        ("Comercializador", m.comercializador_anterior, m.comercializador),
        ("Titular", m.titular_anterior, m.titular_documento),
        ("Contador", m.contador_anterior, m.contador),
    )
    filas = [
        (nombre.lower(), nombre, str(antes or "—"), str(luego or "—"))
        for nombre, antes, luego in propios
        if antes != luego
    ]
    for clave, par in sorted(m.cambios.items()):
        nombre, columna, campo = _describir(clave)
        antes, luego = (_anotado(columna, campo, valor, sector, codigos) for valor in par)
        filas.append((clave, nombre, antes, luego))
    return filas


def _describir(clave: str) -> tuple[str, str, "models.Field[Any, Any] | None"]:
    """The name of a key of `cambios`, and the column and field that its values are of."""
    if partes := _DE_UN_APARATO.fullmatch(clave):
        prefijo, numero, nombre = partes.groups()
        campo: Any = _MODELOS[prefijo]._meta.get_field(nombre)
        cual = f"{capfirst(prefijo)} {numero}".strip()
        return f"{cual}: {campo.verbose_name}", columna_de(_MODELOS[prefijo], nombre), campo
    campo = _CAMPOS.get(clave)
    return _NOMBRES.get(clave) or str(capfirst(campo.verbose_name if campo else clave.replace("_", " "))), clave, campo


def _anotado(columna: str, campo: Any, valor: Any, sector: str, codigos: Codigos) -> str:
    if valor in VACIOS:
        return "—"
    if columna.startswith("producto "):
        return _producto(valor, codigos)
    if isinstance(campo, models.DecimalField) or columna.startswith("lectura"):
        valor = Decimal(valor)
    return rotular(columna, valor, sector, codigos)


def _producto(valores: dict[str, Any] | str, codigos: Codigos) -> str:
    # Movements of earlier releases kept only its type.
    if isinstance(valores, str):
        return codigos.rotulo("tipo_producto", valores)
    partes = [codigos.rotulo("tipo_producto", valores["tipo"]), f"peaje {valores['peaje']}"]
    unidades = {"caudal_diario": "kWh/día", "consumo_anual": "kWh/año"}
    partes += [f"{cantidad(valores[campo])} {unidad}" for campo, unidad in unidades.items() if campo in valores]
    partes += [f"{campo} el {legible(valores[campo])}" for campo in ("desde", "hasta") if campo in valores]
    return ", ".join(partes)
