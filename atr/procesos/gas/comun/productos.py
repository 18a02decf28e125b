"""The gas capacity products that a switch or an alta asks for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from atr.formatos.datos import Datos, todos
from atr.models import Solicitud
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, Producto

INDEFINIDO = Producto.INDEFINIDO
# Circular 2/2025, art. 11: an annual or quarterly product starts with a quarter, and a monthly one with a month.
_MESES_DE_INICIO = {"02": 3, "03": 3, "04": 1}
_NOMBRES = {"02": "anual", "03": "trimestral", "04": "mensual"}
_DURACION = {
    "02": relativedelta(years=1),
    "03": relativedelta(months=3),
    "04": relativedelta(months=1),
    "05": relativedelta(days=1),
    "06": relativedelta(days=1),
}
# `reqtype`: a product that follows an existing one, on the same or on other terms.
_CONSECUTIVO_IGUAL, _CONSECUTIVO_DISTINTO = "01", "02"


def pedidos(solicitud: Solicitud) -> list[Datos]:
    return todos(solicitud.datos, "productlist/product")


def planear(solicitud: Solicitud, desde: date, contrato: Contrato | None) -> list[Producto]:
    """The requested products as they would start on `desde`, beside those of `contrato`. None is saved."""
    productos = []
    for numero, pedido in enumerate(pedidos(solicitud), 1):
        producto = nueva_fila(
            Producto,
            codigo=f"{solicitud.codigo}{numero:03d}",
            tipo=pedido["producttype"],
            peaje=pedido["producttolltype"],
            caudal_diario=Decimal(pedido["productqd"]) if "productqd" in pedido else None,
            consumo_anual=int(pedido["productqa"]) if "productqa" in pedido else None,
            desde=desde,
        )
        if contrato and "productcode" in pedido and pedido["reqtype"] in (_CONSECUTIVO_IGUAL, _CONSECUTIVO_DISTINTO):
            _encadenar(producto, pedido, contrato)
        producto.desde = _primer_inicio(producto.tipo, producto.desde)
        if producto.tipo in _DURACION:
            producto.hasta = producto.desde + _DURACION[producto.tipo] - timedelta(days=1)
        productos.append(producto)
    return productos


def con_calendario(solicitud: Solicitud) -> bool:
    """Whether it asks for a product that can start only on certain days."""
    return any(pedido["producttype"] in _MESES_DE_INICIO for pedido in pedidos(solicitud))


def prometer(solicitud: Solicitud, productos: Sequence[Producto]) -> None:
    """Keep the starts that A2 gives: the foreseen date may move later."""
    if con_calendario(solicitud):
        solicitud.expediente = solicitud.expediente | {"inicios": [uno.desde.isoformat() for uno in productos]}


def retrasos(solicitud: Solicitud, fecha: date) -> str:
    """The products that an activation on that day would start later than A2 promised, as a sentence."""
    if not con_calendario(solicitud):
        return ""
    contrato = solicitud.suministro.contrato
    prometidos = list(map(date.fromisoformat, solicitud.expediente.get("inicios", ())))
    # An earlier release did not keep them.
    su_dia = solicitud.fecha_comprometida or solicitud.fecha_prevista or fecha
    prometidos = prometidos or [uno.desde for uno in planear(solicitud, su_dia, contrato)]
    tardios = [
        f"el {_NOMBRES[uno.tipo]}, el {dia(uno.desde)} en vez del {dia(prometido)}"
        for uno, prometido in zip(planear(solicitud, fecha, contrato), prometidos, strict=True)
        if uno.tipo in _NOMBRES and uno.desde > prometido
    ]
    return f"Hay productos que empiezan más tarde de lo prometido: {'; '.join(tardios)}." if tardios else ""


@contextmanager
def en_sus_fechas(solicitud: Solicitud, fecha: date, datos: Datos) -> Iterator[str]:
    """Around the taking of the reading: one tick confirms both, so staff must be told of both together.

    It gives the line for the history.
    """
    retraso = retrasos(solicitud, fecha)
    if not retraso or datos.get("confirmar"):
        yield retraso
        return
    pregunta = f"{retraso} Acuérdelo con el comercializador, y confirme las nuevas fechas (confirmar=S)."
    try:
        yield retraso
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"{error} {pregunta}", codigo=error.codigo, campo=error.campo) from None
    raise ErrorDeNegocio(pregunta, codigo="productos_tardios", campo="confirmar")


def acceso_pedido(solicitud: Solicitud) -> dict[str, Any]:
    """`del_indefinido`, for a request that has no date yet."""
    return del_indefinido(planear(solicitud, solicitud.fecha_recepcion, None))


def del_indefinido(productos: Iterable[Producto]) -> dict[str, Any]:
    """The point's columns that a new indefinite product sets."""
    for uno in productos:
        if uno.tipo == INDEFINIDO:
            return {"peaje": uno.peaje, "caudal_diario": uno.caudal_diario, "consumo_anual": uno.consumo_anual}
    return {}


def indefinidos(contrato: Contrato, fecha: date) -> list[Producto]:
    return [uno for uno in contrato.productos_en(fecha) if uno.tipo == INDEFINIDO]


def sustituidos(contrato: Contrato, nuevos: Iterable[Producto], fecha: date) -> list[Producto]:
    """A new indefinite product replaces the inherited one."""
    return indefinidos(contrato, fecha) if del_indefinido(nuevos) else []


@regla("Pide un producto indefinido como mucho")
def un_solo_indefinido(s: Proceso, t: Tramite) -> Veredicto:
    tipos = [pedido["producttype"] for pedido in pedidos(s)]
    return tipos.count(INDEFINIDO) <= 1 if tipos else None


@regla("El punto queda con un solo peaje")
def un_solo_peaje(s: Proceso, t: Tramite) -> Veredicto:
    if not (lista := pedidos(s)):
        return None
    peajes = {pedido["producttolltype"] for pedido in lista}
    if "tolltype" in s.datos:
        peajes.add(s.datos["tolltype"])
    elif s.suministro.contratado and all(pedido["producttype"] != INDEFINIDO for pedido in lista):
        peajes.add(s.suministro.peaje)
    return len(peajes - {""}) == 1


def en_mensaje(productos: Iterable[Producto], cambios: Mapping[str, Any] | None = None) -> Datos:
    """`cambios` are columns that the point, and so its products, are about to take."""
    del_punto = {campo: valor for campo, valor in (cambios or {}).items() if valor is not None}

    def dato(producto: Producto, campo: str) -> Any:
        lo_sigue = campo == "peaje" or producto.tipo == INDEFINIDO
        return del_punto[campo] if lo_sigue and campo in del_punto else getattr(producto, campo)

    bloques = [
        {
            "productcode": producto.codigo,
            "producttype": producto.tipo,
            "producttolltype": dato(producto, "peaje"),
            "productqd": dato(producto, "caudal_diario"),
            "productqa": dato(producto, "consumo_anual"),
            "productstartdate": producto.desde,
            "productenddate": producto.hasta,
        }
        for producto in productos
    ]
    return {"productlist": {"product": bloques}}


def _primer_inicio(tipo: str, desde: date) -> date:
    meses = _MESES_DE_INICIO.get(tipo)
    while meses and (desde.day != 1 or (desde.month - 1) % meses):
        desde += relativedelta(months=1, day=1)
    return desde


def _encadenar(producto: Producto, pedido: Datos, contrato: Contrato) -> None:
    anterior = next(
        (uno for uno in reversed(contrato.todos_los_productos) if uno.codigo == pedido["productcode"]), None
    )
    if anterior is None:
        return
    if anterior.hasta:
        producto.desde = max(producto.desde, anterior.hasta + timedelta(days=1))
    if pedido["reqtype"] == _CONSECUTIVO_IGUAL:
        producto.caudal_diario = producto.caudal_diario or anterior.caudal_diario
        producto.consumo_anual = producto.consumo_anual or anterior.consumo_anual
