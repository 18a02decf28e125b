"""The processes that this installation runs. The inbox, pages and commands know them only from here."""

from typing import TypeVar

from atr.models.solicitud import MODELOS
from atr.nucleo.acciones import Accion
from atr.nucleo.proceso import Proceso
from atr.nucleo.tablas import Entra, Sale
from maestras.tablas.procesos import PROCESOS, SECTOR_DE

P = TypeVar("P", bound=type[Proceso])

_POR_MENSAJE: dict[str, type[Proceso]] = {}


def registrar(modelo: P) -> P:
    mensajes, formato = modelo.MENSAJES, modelo.FORMATO
    entran = {
        clave: formato.clave(modelo.CODIGO, clave.partition(" ")[0], uno.esquema)
        for clave, uno in mensajes.items()
        if isinstance(uno, Entra)
    }
    _POR_MENSAJE.update(dict.fromkeys(entran.values(), modelo))
    if formato.sector:
        modelo.SECTOR = formato.sector
    modelo.MENSAJE = entran.pop(next(iter(mensajes), ""), "")
    modelo.SEGUIMIENTOS = tuple(entran.values())
    modelo.ENVIA = tuple(dict.fromkeys(uno.esquema for uno in mensajes.values() if isinstance(uno, Sale)))
    MODELOS[modelo.CODIGO] = modelo
    PROCESOS[modelo.CODIGO], SECTOR_DE[modelo.CODIGO] = modelo.TITULO, modelo.SECTOR
    return modelo


def procesos() -> dict[str, type[Proceso]]:
    return dict(sorted(MODELOS.items()))


def de_oficio() -> dict[str, tuple[type[Proceso], Accion]]:
    """Those that staff start from a point."""
    return {codigo: (modelo, modelo.DE_OFICIO) for codigo, modelo in procesos().items() if modelo.DE_OFICIO}


def codigos_de(clase: type) -> list[str]:
    return [codigo for codigo, modelo in procesos().items() if issubclass(modelo, clase)]


def proceso_de_mensaje(clave: str) -> type[Proceso] | None:
    return _POR_MENSAJE.get(clave)
