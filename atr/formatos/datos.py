"""A message's content as plain data: a block is a dict, a repeated field a list, a value a string."""

import hashlib
import json
import re
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Any

from maestras.herramientas.errores import ErrorDeNegocio

Datos = dict[str, Any]

# An element with attributes is {"@name": value, VALOR: text}.
VALOR = "#"
_ORDENADO = json.JSONEncoder(sort_keys=True)


class NoEntra(ErrorDeNegocio):
    """A file or record that does not enter: it makes no request and gets no answer."""


def lista(valor: Any) -> list[Any]:
    """A repeatable field as a list, however many times it came."""
    if valor is None:
        return []
    return valor if isinstance(valor, list) else [valor]


def todos(datos: Any, ruta: str) -> list[Any]:
    """Every value at a path such as "productlist/product"."""
    valores = [datos]
    for nombre in ruta.split("/"):
        valores = [hijo for valor in valores if isinstance(valor, dict) for hijo in lista(valor.get(nombre))]
    return valores


def primero(datos: Any, ruta: str) -> Any:
    return next(iter(todos(datos, ruta)), None)


def huella(datos: Datos) -> str:
    """Equal for equal content, however the file was saved."""
    return hashlib.blake2b(_ORDENADO.encode(datos).encode(), digest_size=16).hexdigest()


def fecha(texto: str | None) -> date | None:
    """An xs:date, whose optional time zone does not change the day."""
    if not texto:
        return None
    if not re.match(r"(?!0000)[0-9]{4}-", texto):
        raise NoEntra(f"La fecha «{texto}» está fuera del calendario.")
    return date.fromisoformat(texto[:10])


@lru_cache(maxsize=1024)
def momento(dia: str, hora: str, zona: tzinfo) -> datetime:
    """An xs:date and an xs:time in the distributor's zone, which is also assumed when they give none."""
    fin_del_dia = hora.startswith("24")
    try:
        reloj = time.fromisoformat("00" + hora[2:] if fin_del_dia else hora)
        leido = datetime.combine(fecha(dia) or date.min, reloj, reloj.tzinfo or zona) + timedelta(days=fin_del_dia)
        return leido.astimezone(zona).replace(microsecond=0)
    except (ValueError, OverflowError):
        raise NoEntra(f"La fecha y hora «{dia} {hora}» están fuera del calendario.") from None
