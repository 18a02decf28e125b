"""The one reader of XML messages."""

import sys
import unicodedata
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from lxml import etree

from atr.formatos import sobres
from atr.formatos.arbol import Arbol, demasiado_profundo
from atr.formatos.datos import VALOR, Datos, NoEntra
from atr.formatos.sobres import Registro, Tipo
from atr.formatos.validacion import Lineas, incumplimientos

_EN_MAYUSCULAS = frozenset(
    {"cups", "CUPS", "CUPSPrincipal", "documentnum", "newdocumentnum", "claimerdocumentnum", "Identificador"}
)
_MAX_NOMBRE = 80
# lxml counts an element's siblings for each fault that it reports, which is quadratic.
MAX_HERMANOS = 5000


class Documento:
    """A parsed file. The caller decides from `tipo` whether it takes it, before reading `registros`."""

    def __init__(self, contenido: bytes) -> None:
        self._arbol = Arbol(contenido)
        self.tipo = _identificar(next(self._arbol.partes()))

    def registros(self) -> Iterator[Registro]:
        """Validate the whole file, then give its records in order. `tipo.esquema` must be a trusted name."""
        partes = 0
        for parte in self._arbol.partes():
            lineas: Lineas = {}
            leidos = self._leer(parte, lineas)
            if len(leidos) > MAX_HERMANOS:
                # Records so short are hardly valid, and the first ones will show it.
                resto = list(parte)[MAX_HERMANOS:]
                del parte[MAX_HERMANOS:]
                self._validar(parte, lineas)
                parte.extend(resto)
            self._validar(parte, lineas)
            partes += 1
        if partes == 1:
            return self._envolver(leidos)
        # Too large to keep in memory, so it is read a second time.
        return (registro for parte in self._arbol.partes() for registro in self._envolver(self._leer(parte)))

    def _validar(self, parte: etree._Element, lineas: Lineas) -> None:
        if faltas := dict.fromkeys(incumplimientos(parte, self.tipo.esquema, lineas)):
            raise NoEntra(" ".join(f"Línea {linea}: {texto}." for linea, texto in faltas))

    @staticmethod
    def _leer(parte: etree._Element, lineas: Lineas | None = None) -> list[tuple[Any, Any, str]]:
        niveles = settings.MAX_NIVELES_XML - 1
        return [(a_datos(hijo, "", niveles, lineas), hijo.sourceline, str(hijo.tag)) for hijo in parte]

    def _envolver(self, leidos: list[tuple[Any, Any, str]]) -> Iterator[Registro]:
        (cabecera, linea, _), *cuerpos = leidos
        if self.tipo.sector == sobres.GAS:
            return (sobres.registro_de_gas(self.tipo, cabecera, datos, linea) for datos, linea, _ in cuerpos)
        cuerpo = cuerpos[0][0] if cuerpos else {}
        # A self-reading has its values beside its body, not inside it.
        for datos, _, etiqueta in cuerpos[1:]:
            cuerpo.setdefault(etiqueta.rpartition("}")[2], []).append(datos)
        return iter([sobres.registro_de_electricidad(self.tipo, cabecera, cuerpo, linea)])


def a_datos(elemento: Any, nombre: str, niveles: int, lineas: Lineas | None = None) -> Any:
    """An element as plain data. Values are cleaned in the tree too, so that the XSD judges what is stored."""
    if niveles <= 0:
        raise demasiado_profundo(elemento.sourceline)
    if (hijos := len(elemento)) == 0:
        return _valor(elemento, nombre, lineas)
    if hijos > MAX_HERMANOS:
        raise NoEntra(f"Línea {elemento.sourceline}: un solo bloque tiene más de {MAX_HERMANOS} campos.")
    datos: Datos = {}
    for hijo in elemento:
        # One object for each name, so that a batch is pickled with each once.
        clave = sys.intern(hijo.tag.rpartition("}")[2])
        valor = a_datos(hijo, clave, niveles - 1, lineas)
        if clave not in datos:
            datos[clave] = valor
        elif isinstance(datos[clave], list):
            datos[clave].append(valor)
        else:
            datos[clave] = [datos[clave], valor]
    return datos


def _valor(elemento: Any, nombre: str, lineas: Lineas | None) -> Any:
    original = elemento.text or ""
    valor = unicodedata.normalize("NFC", " ".join(original.split()))
    if nombre in _EN_MAYUSCULAS:
        valor = valor.upper()
    if nombre == "cups" and len(valor) == 22:
        # Gas has no room for the border point's suffix, which names no other point.
        valor = valor[:20]
    if valor != original:
        if lineas is not None:
            lineas[elemento] = elemento.sourceline
        elemento.text = valor or None
    if atributos := elemento.items():
        propios = {f"@{clave}": texto.strip() for clave, texto in atributos if not clave.startswith("{")}
        return {**propios, VALOR: valor} if propios else valor
    return valor


def _identificar(raiz: etree._Element) -> Tipo:
    espacio, _, nombre = str(raiz.tag).lstrip("{").rpartition("}")

    def de_cabecera(campo: str) -> str:
        return next((nodo.text or "" for nodo in raiz.iter(f"{{{espacio}}}{campo}")), "?").strip()[:_MAX_NOMBRE]

    if nombre == sobres.RAIZ_GAS and espacio.startswith(sobres.ESPACIO_GAS):
        esquema = espacio.removeprefix(sobres.ESPACIO_GAS)[:_MAX_NOMBRE]
        return Tipo(sobres.GAS, esquema, de_cabecera("processcode"), de_cabecera("messagetype"))
    if espacio == sobres.ESPACIO_ELECTRICIDAD:
        esquema = nombre.removeprefix("Mensaje")[:_MAX_NOMBRE]
        return Tipo(sobres.ELECTRICIDAD, esquema, de_cabecera("CodigoDelProceso"), de_cabecera("CodigoDePaso"))
    raise NoEntra(
        f"Línea {raiz.sourceline}: no es un mensaje de la CNMC. Su raíz es «{nombre[:_MAX_NOMBRE]}» y su espacio de "
        f"nombres «{espacio[:_MAX_NOMBRE]}»; se esperaba {sobres.ESPACIO_GAS}… o {sobres.ESPACIO_ELECTRICIDAD}."
    )
