"""Parse XML safely and judge it against the official XSD."""

import threading
from typing import Any

from lxml import etree

from atr.formatos.explicacion import elemento_de, explicar, ruta_de
from maestras.herramientas.errores import ErrorDeNegocio, FalloDeLaMaquina
from maestras.tablas import cnmc

# Spelled out because lxml 4.9 resolves entities by default.
OPCIONES_SEGURAS: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "huge_tree": False,
    "remove_comments": True,
    "remove_pis": True,
    "encoding": "utf-8",
}
MAX_ERRORES = 5
# Past line 65,535 libxml2 keeps an element's line in its text, so whoever changes the text notes it down first.
Lineas = dict[etree._Element | None, int]


class _DelHilo(threading.local):
    """lxml's parsers and schemas keep their last errors, so threads do not share them."""

    def __init__(self) -> None:
        self.analizador = etree.XMLParser(**OPCIONES_SEGURAS)
        self.esquemas: dict[str, etree.XMLSchema] = {}


_hilo = _DelHilo()


def analizar(utf8: bytes) -> etree._Element:
    return etree.fromstring(utf8, _hilo.analizador)


def compilar(esquema: str) -> etree.XMLSchema:
    if esquema not in _hilo.esquemas:
        try:
            _hilo.esquemas[esquema] = etree.XMLSchema(etree.parse(str(cnmc.ruta_xsd(esquema))))
        except (etree.XMLSchemaParseError, etree.XMLSyntaxError) as error:
            raise FalloDeLaMaquina(f"El esquema {esquema}.xsd de la instalación está dañado: {error}") from None
        except ErrorDeNegocio as error:
            raise FalloDeLaMaquina(str(error)) from None
    return _hilo.esquemas[esquema]


def incumplimientos(raiz: etree._Element, esquema: str, lineas: Lineas | None = None) -> list[tuple[int, str]]:
    """The line and Spanish explanation of the first faults, one for each field. Empty if valid."""
    xsd = compilar(esquema)
    if xsd.validate(raiz):
        return []
    errores: dict[str, Any] = {}
    for error in xsd.error_log:  # type: ignore[attr-defined]
        errores.setdefault(ruta_de(error), error)
        if len(errores) == MAX_ERRORES:
            break
    lineas = lineas or {}
    return [
        (lineas.get(elemento_de(error, raiz), error.line), explicar(error, raiz, esquema)) for error in errores.values()
    ]
