"""The one place that applies to the register what a request changes, and records the movement."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from django.db import connection, models

from maestras.auditoria import anotable
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import copiar_fila, enlazar, insertar, nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import claves_de_nombre
from maestras.models import Agente, Autoconsumo, Contador, Contrato, Lectura, Movimiento, Producto, PuntoSuministro
from maestras.models.contratos import PERSONALES
from maestras.models.medida import PRINCIPAL

Columnas = Mapping[str, Any]
_CERROJO_DE_MOVIMIENTOS = zlib.crc32(b"relevo:movimientos")
# A movement has columns of its own for these.
_CON_COLUMNA = frozenset(["estado", "titular_documento"])
_DEL_NOMBRE = frozenset(["titular_nombre", "titular_apellido1", "titular_apellido2"])


class NuevoContrato(NamedTuple):
    """It takes over from the one in force, if any, with its holder, terms, products and self-consumption."""

    comercializador: Agente
    codigo: str


@dataclass(slots=True, kw_only=True)
class Medida:
    """What was learnt of a meter. Readings are saved rows, or new ones with no point or meter yet."""

    # Columns of Contador. Another number is a newly fitted meter, which inherits nothing.
    contador: Columnas = field(default_factory=dict)
    # Whether a meter that the register did not have was fitted now, or was already there.
    montado: bool = False
    lecturas: Sequence[Lectura] = ()
    lecturas_del_retirado: Sequence[Lectura] = ()


@dataclass(slots=True, kw_only=True)
class Efecto:
    """What a request changes. In the columns, None leaves a field alone: `vaciar` lists those to empty."""

    fecha: date
    punto: Columnas = field(default_factory=dict)
    nuevo_contrato: NuevoContrato | None = None
    fin_del_contrato: bool = False
    # A new holder inherits nothing personal from the last.
    nuevo_titular: bool = False
    contrato: Columnas = field(default_factory=dict)
    vaciar: Sequence[str] = ()
    # Those in force that end the day before, and those that are added.
    productos_que_terminan: Sequence[Producto] = ()
    productos: Sequence[Producto] = ()
    # If given, they replace the contract's. Only a new contract can replace any.
    autoconsumos: Sequence[Autoconsumo] | None = None
    medida: Medida = field(default_factory=Medida)
    # Of the meters other than the main one, by their position.
    otras_medidas: Mapping[int, Medida] = field(default_factory=dict)


class Origen(NamedTuple):
    solicitud: str
    proceso: str
    momento: datetime


class Aplicado(NamedTuple):
    """What a message may need besides the register as it now stands."""

    contrato_anterior: Contrato | None
    contador_retirado: Contador | None
    contador_montado: bool


def cambia_de_contador(punto: PuntoSuministro, numero: str | None) -> bool:
    return es_otro_contador(punto.contador, numero)


def es_otro_contador(contador: Contador | None, numero: str | None) -> bool:
    """A number that has only lost or gained leading zeros is the same meter's."""
    actual = contador.numero if contador else ""
    return bool(actual and numero and actual.lstrip("0").upper() != numero.lstrip("0").upper())


def aplicar(borrador: Borrador, punto: PuntoSuministro, efecto: Efecto, origen: Origen) -> Aplicado:
    """Change the objects in memory, so that messages can be written from them. `borrador` writes or undoes it."""
    antes = _situacion(punto)
    anterior = punto.contrato
    cambios: dict[str, Any] = {}
    _editar(borrador, punto, _conocidas(efecto.punto), cambios)
    _cambiar_el_contrato(borrador, punto, efecto, cambios)
    retirado, montado = _anotar_la_medida(borrador, punto, efecto, PRINCIPAL, origen)
    for posicion in efecto.otras_medidas:
        _anotar_la_medida(borrador, punto, efecto, posicion, origen)
    despues = _situacion(punto)
    if cambios or antes != despues or efecto.medida.lecturas:
        contrato = punto.contrato or anterior
        borrador.anadir(
            nueva_fila(
                Movimiento,
                punto_id=punto.pk,
                fecha=efecto.fecha,
                peaje=punto.peaje,
                cambios=cambios,
                **origen._asdict(),
                **dict(zip(_ANTES, antes, strict=True)),
                **dict(zip(_DESPUES, despues, strict=True)),
                **_condiciones(contrato),
                **_consumo(efecto.medida),
            )
        )
    return Aplicado(anterior, retirado, montado)


def guardar(borrador: Borrador) -> None:
    """Call it last in its transaction.

    On PostgreSQL the lock is held from before the movements get their numbers until they are committed,
    so that no reader ever sees a number while a lower one is still to come. SQLite has one writer anyway.
    """
    movimientos = borrador.extraer(Movimiento)
    borrador.guardar()
    if movimientos and connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CERROJO_DE_MOVIMIENTOS])
    insertar(movimientos)


# The contract


def _cambiar_el_contrato(borrador: Borrador, punto: PuntoSuministro, efecto: Efecto, cambios: dict[str, Any]) -> None:
    anterior = punto.contrato
    if efecto.nuevo_contrato or efecto.fin_del_contrato:
        _terminar(borrador, punto, efecto.fecha)
    if efecto.nuevo_contrato:
        _empezar(borrador, punto, anterior, efecto.nuevo_contrato, efecto)
    if (contrato := punto.contrato) is None:
        return
    vacias = (*(PERSONALES if efecto.nuevo_titular else ()), *efecto.vaciar)
    columnas = {campo: _iniciales(Contrato)[campo] for campo in vacias} | _conocidas(efecto.contrato)
    _editar(borrador, contrato, columnas, cambios if anterior else {})
    if not _DEL_NOMBRE.isdisjoint(columnas):
        claves = claves_de_nombre(contrato.titular_nombre, contrato.titular_apellido1, contrato.titular_apellido2)
        borrador.editar(contrato, clave_nombre=claves[0], clave_apellidos=claves[1])
    for producto in efecto.productos_que_terminan:
        borrador.editar(producto, hasta=efecto.fecha - timedelta(days=1))
        cambios[f"producto {producto.codigo}"] = [producto.tipo, None]
    for producto in efecto.productos:
        cambios[f"producto {producto.codigo}"] = [None, producto.tipo]
    if efecto.productos:
        nuevos = _colgar(borrador, contrato, efecto.productos)
        borrador.editar(contrato, todos_los_productos=[*contrato.todos_los_productos, *nuevos])
    _igualar_los_productos(borrador, contrato, efecto)
    if efecto.autoconsumos is not None:
        if contrato.todos_los_autoconsumos:
            raise ValueError("Only a new contract can replace a self-consumption")
        borrador.editar(contrato, todos_los_autoconsumos=_colgar(borrador, contrato, efecto.autoconsumos))
        tenia = anterior.todos_los_autoconsumos if anterior and anterior is not contrato else []
        if tenia or efecto.autoconsumos:
            cambios["autoconsumo"] = [_tipos(tenia), _tipos(efecto.autoconsumos)]


def _igualar_los_productos(borrador: Borrador, contrato: Contrato, efecto: Efecto) -> None:
    """A point has one toll, and its indefinite product has the point's flow and consumption."""
    dadas = _conocidas(efecto.punto)
    if columnas := {campo: dadas[campo] for campo in ("peaje", "caudal_diario", "consumo_anual") if campo in dadas}:
        for producto in contrato.productos_en(efecto.fecha):
            if producto.tipo == Producto.INDEFINIDO and not any(producto is nuevo for nuevo in efecto.productos):
                borrador.editar(producto, **columnas)
            elif "peaje" in columnas:
                borrador.editar(producto, peaje=columnas["peaje"])


def _terminar(borrador: Borrador, punto: PuntoSuministro, fecha: date) -> None:
    if contrato := punto.contrato:
        if contrato.desde and fecha < contrato.desde:
            raise ErrorDeNegocio(
                f"La fecha no puede ser anterior al inicio del contrato en vigor ({contrato.desde:%d/%m/%Y})."
            )
        borrador.editar(punto, contrato=None, contratos_terminados=[*punto.contratos_terminados, contrato])
        borrador.editar(contrato, hasta=fecha)


def _empezar(
    borrador: Borrador, punto: PuntoSuministro, anterior: Contrato | None, nuevo: NuevoContrato, efecto: Efecto
) -> None:
    fin = max((uno.hasta for uno in punto.contratos_terminados if uno.hasta), default=efecto.fecha)
    if efecto.fecha < fin:
        raise ErrorDeNegocio(f"La fecha no puede ser anterior al fin del último contrato ({fin:%d/%m/%Y}).")
    propias = {"punto_id": punto.pk, "codigo": nuevo.codigo, "desde": efecto.fecha, "hasta": None}
    contrato = borrador.anadir(copiar_fila(anterior, **propias) if anterior else nueva_fila(Contrato, **propias))
    enlazar(contrato, "comercializador", nuevo.comercializador)
    productos, autoconsumos = [], []
    if anterior:
        siguen = (uno for uno in anterior.productos_en(efecto.fecha) if uno not in efecto.productos_que_terminan)
        productos = [copiar_fila(uno) for uno in siguen]
        autoconsumos = [copiar_fila(uno) for uno in anterior.todos_los_autoconsumos if efecto.autoconsumos is None]
    contrato.todos_los_productos = _colgar(borrador, contrato, productos)
    contrato.todos_los_autoconsumos = _colgar(borrador, contrato, autoconsumos)
    borrador.editar(punto, contrato=contrato)


def _colgar(borrador: Borrador, contrato: Contrato, filas: Sequence[Any]) -> list[Any]:
    for fila in filas:
        enlazar(borrador.anadir(fila), "contrato", contrato)
    return list(filas)


def _tipos(autoconsumos: Sequence[Autoconsumo]) -> str | None:
    return ", ".join(dict.fromkeys(f"{uno.cau} ({uno.tipo})" for uno in autoconsumos)) or None


# The meter


def anotar_lectura(borrador: Borrador, punto: PuntoSuministro, contador: Contador | None, lectura: Lectura) -> None:
    """Keep a reading, unless it is one that the register already has."""
    if lectura.punto_id is None:
        lectura.punto_id = punto.pk
        enlazar(lectura, "contador", contador)
        borrador.editar(punto, todas_las_lecturas=[*punto.todas_las_lecturas, borrador.anadir(lectura)])


def _anotar_la_medida(
    borrador: Borrador, punto: PuntoSuministro, efecto: Efecto, posicion: int, origen: Origen
) -> tuple[Contador | None, bool]:
    medida, retirado, montado = efecto.otras_medidas.get(posicion, efecto.medida), None, False
    if datos := _conocidas(medida.contador):
        contador = punto.contador_en(posicion)
        if contador and es_otro_contador(contador, datos.get("numero")):
            if contador.desde and efecto.fecha < contador.desde:
                raise ErrorDeNegocio(
                    f"La fecha no puede ser anterior al montaje del contador que se retira ({contador.desde:%d/%m/%Y})."
                )
            retirado, contador = contador, None
            borrador.editar(retirado, hasta=efecto.fecha)
        if contador:
            borrador.editar(contador, **datos | {"numero": contador.numero or datos.get("numero", "")})
        else:
            montado = medida.montado or retirado is not None
            desde = efecto.fecha if montado else None
            contador = borrador.anadir(nueva_fila(Contador, punto_id=punto.pk, posicion=posicion, desde=desde, **datos))
            otros = [uno for uno in punto.contadores_instalados if uno is not retirado]
            principal = contador if posicion == PRINCIPAL else punto.contador
            borrador.editar(punto, contador=principal, contadores_instalados=[contador, *otros])
    for de_quien, lecturas in (
        (retirado, medida.lecturas_del_retirado),
        (punto.contador_en(posicion), medida.lecturas),
    ):
        for lectura in lecturas:
            anotar_lectura(borrador, punto, de_quien, lectura)
            borrador.editar(lectura, solicitud=lectura.solicitud or origen.solicitud)
    return retirado, montado


# The movement

_ANTES = ("estado_anterior", "comercializador_anterior_id", "titular_anterior", "contador_anterior")
_DESPUES = ("estado", "comercializador_id", "titular_documento", "contador")


def _situacion(punto: PuntoSuministro) -> tuple[str, int | None, str, str]:
    contrato, numero = punto.contrato, punto.contador.numero if punto.contador else ""
    if contrato is None:
        return punto.estado, None, "", numero
    return punto.estado, contrato.comercializador_id, contrato.titular_documento, numero


def _condiciones(contrato: Contrato | None) -> dict[str, Any]:
    if contrato is None:
        return {}
    return {"codigo_contrato": contrato.codigo, "tarifa": contrato.tarifa, "potencias": contrato.vatios}


def _consumo(medida: Medida) -> dict[str, Any]:
    columnas: dict[str, Any] = {}
    for sufijo, lecturas in (("_retirado", medida.lecturas_del_retirado), ("", medida.lecturas)):
        if lectura := next((una for una in lecturas if una.magnitud == Lectura.Magnitud.CONSUMO), None):
            periodos = [None if valor is None else str(anotable(valor)) for valor in lectura.periodos]
            columnas |= {f"lectura{sufijo}": lectura.valor, f"periodos{sufijo}": periodos, "tipo_lectura": lectura.tipo}
    return columnas


# Rows


def _conocidas(columnas: Columnas) -> dict[str, Any]:
    return {campo: valor for campo, valor in columnas.items() if valor is not None}


def _editar(borrador: Borrador, fila: models.Model, columnas: Columnas, cambios: dict[str, Any]) -> None:
    if desconocidas := set(columnas).difference(_iniciales(type(fila))):
        raise TypeError(f"{type(fila).__name__} has no column {desconocidas}")
    antes = borrador.editar(fila, **columnas)
    cambios.update({c: [anotable(v), anotable(columnas[c])] for c, v in antes.items() if c not in _CON_COLUMNA})


@cache
def _iniciales(modelo: type[models.Model]) -> dict[str, Any]:
    return {campo.attname: campo.get_default() for campo in modelo._meta.concrete_fields}
