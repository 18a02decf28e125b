"""The outline of a message: its fields in order, which are required, and what the CNMC calls them.

It is read with lxml in milliseconds because every answer needs it; xmlschema takes a second.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lxml import etree

from maestras.tablas import cnmc

XS = "{http://www.w3.org/2001/XMLSchema}"
_GRUPOS = {XS + nombre for nombre in ("sequence", "choice", "all", "complexContent", "extension")}

Nodo = etree._Element


@dataclass(frozen=True, slots=True)
class Campo:
    nombre: str
    descripcion: str
    obligatorio: bool
    repetible: bool
    hijos: tuple["Campo", ...]

    def hijo(self, nombre: str) -> "Campo | None":
        return next((hijo for hijo in self.hijos if hijo.nombre == nombre), None)


@dataclass(frozen=True, slots=True)
class Estructura:
    espacio: str
    raiz: Campo

    @property
    def cabecera(self) -> Campo:
        return self.raiz.hijos[0]

    @property
    def registro(self) -> Campo | None:
        """What follows the header. The electricity annulment has nothing."""
        return self.raiz.hijos[1] if len(self.raiz.hijos) > 1 else None


@cache
def estructura(esquema: str) -> Estructura:
    ruta = cnmc.ruta_xsd(esquema)
    tipos: dict[str, Nodo] = {}
    _reunir_tipos(ruta, tipos, set())
    documento = _leer(ruta)
    return Estructura(documento.get("targetNamespace", ""), _campo(documento.findall(XS + "element")[0], tipos, True))


@cache
def _leer(ruta: Path) -> Nodo:
    return etree.fromstring(ruta.read_bytes(), etree.XMLParser(resolve_entities=False))


def _reunir_tipos(ruta: Path, tipos: dict[str, Nodo], leidos: set[Path]) -> None:
    if ruta in leidos:
        return
    leidos.add(ruta)
    documento = _leer(ruta)
    tipos.update((tipo.get("name", ""), tipo) for tipo in documento.iterfind(XS + "complexType"))
    for incluido in documento.iterfind(XS + "include"):
        _reunir_tipos(ruta.parent / incluido.get("schemaLocation", ""), tipos, leidos)


def _campo(elemento: Nodo, tipos: dict[str, Nodo], exigible: bool) -> Campo:
    tipo = elemento.find(XS + "complexType")
    if tipo is None:
        tipo = tipos.get(_sin_prefijo(elemento.get("type", "")))
    return Campo(
        # Interned like the keys of the facts, among which the writer looks for it.
        nombre=sys.intern(elemento.get("name", "")),
        descripcion=" ".join((elemento.findtext(f"{XS}annotation/{XS}documentation") or "").split()),
        obligatorio=exigible and elemento.get("minOccurs") != "0",
        repetible=elemento.get("maxOccurs", "1") != "1",
        hijos=() if tipo is None else tuple(_hijos(tipo, tipos, True)),
    )


def _hijos(grupo: Nodo, tipos: dict[str, Nodo], exigible: bool) -> Iterator[Campo]:
    if (base := tipos.get(_sin_prefijo(grupo.get("base", "")))) is not None:
        yield from _hijos(base, tipos, exigible)
    for nodo in grupo:
        if nodo.tag == XS + "element":
            yield _campo(nodo, tipos, exigible)
        elif nodo.tag in _GRUPOS:
            # Which branch of a choice is complete is left for the XSD to judge.
            yield from _hijos(nodo, tipos, exigible and nodo.tag != XS + "choice" and nodo.get("minOccurs") != "0")


def _sin_prefijo(nombre: str) -> str:
    return nombre.rpartition(":")[2]
