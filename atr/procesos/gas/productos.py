"""The gas capacity products that a switch or an alta asks for."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from atr.formatos.datos import Datos, todos
from atr.models import Solicitud
from maestras.models import Contrato, Producto

INDEFINIDO = "01"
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
        producto = Producto(
            codigo=f"{solicitud.codigo}{numero:03d}",
            tipo=pedido["producttype"],
            peaje=pedido["producttolltype"],
            caudal_diario=Decimal(pedido["productqd"]) if "productqd" in pedido else None,
            consumo_anual=int(pedido["productqa"]) if "productqa" in pedido else None,
            desde=desde,
        )
        if contrato and "productcode" in pedido and pedido["reqtype"] in (_CONSECUTIVO_IGUAL, _CONSECUTIVO_DISTINTO):
            _encadenar(producto, pedido, contrato)
        if producto.tipo in _DURACION:
            producto.hasta = producto.desde + _DURACION[producto.tipo] - timedelta(days=1)
        productos.append(producto)
    return productos


def contratar(solicitud: Solicitud, desde: date, contrato: Contrato) -> list[Producto]:
    """Add the requested products to the contract, and return all that it has."""
    for producto in planear(solicitud, desde, contrato):
        producto.contrato = contrato
        producto.save()
    return list(contrato.productos.order_by("pk"))


def en_mensaje(productos: Iterable[Producto]) -> Datos:
    bloques = [
        {
            "productcode": producto.codigo,
            "producttype": producto.tipo,
            "producttolltype": producto.peaje,
            "productqd": producto.caudal_diario,
            "productqa": producto.consumo_anual,
            "productstartdate": producto.desde,
            "productenddate": producto.hasta,
        }
        for producto in productos
    ]
    return {"productlist": {"product": bloques}}


def _encadenar(producto: Producto, pedido: Datos, contrato: Contrato) -> None:
    anterior = contrato.productos.filter(codigo=pedido["productcode"]).last()
    if anterior is None:
        return
    if anterior.hasta:
        producto.desde = max(producto.desde, anterior.hasta + timedelta(days=1))
    if pedido["reqtype"] == _CONSECUTIVO_IGUAL:
        producto.caudal_diario = producto.caudal_diario or anterior.caudal_diario
        producto.consumo_anual = producto.consumo_anual or anterior.consumo_anual
