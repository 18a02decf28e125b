"""How a person is known across the tables, and how they are struck out of another's text."""

import re
import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from atr.models.privacidad import TACHADO
from maestras.herramientas import valores
from maestras.models.contratos import SEUDONIMO

# The key of whoever has been erased.
BORRADA = "-"
_CIFRAS_DE_UN_TELEFONO = 9
_PARTICULAS = frozenset(["DEL", "LAS", "LOS", "SAN", "SLU", "SAU"])
_CORREO = r"[\w.+-]{1,64}@[\w.-]{1,250}\w"
# A document, a phone or an IBAN, with the separators that people type.
_NUMERO = r"\+?\b(?:[A-Za-z]{1,3}-?)?\d(?:[ .-]?\d){5,25}(?:[ -]?[A-Za-z]\b|\b)"
_PIEZA = re.compile(rf"{_CORREO}|{_NUMERO}|[^\W_]+")
_PALABRA = re.compile(r"[^\W_]+")


def clave(documento: str | None) -> str:
    """The same for every way to write a document. Blank if there is none."""
    if not documento:
        return ""
    if documento == TACHADO or documento.startswith(SEUDONIMO):
        return BORRADA
    return valores.documento(documento).lstrip("0")


def sin_documento(tabla: str, pk: int) -> str:
    """The key of someone whom only that point, request or file knows. No document has a space."""
    return f"{tabla} {pk}"


def tiene_documento(persona: str) -> bool:
    return " " not in persona


def seudonimo() -> str:
    """It stands for an erased document on one point, so that a change of holder still counts as one."""
    return SEUDONIMO + secrets.token_hex(4).upper()


def citadas(texto: str) -> set[str]:
    """The keys of whatever in a text may be a document."""
    piezas = (*_PIEZA.findall(texto), *_PALABRA.findall(texto))
    return {clave(pieza) for pieza in piezas if any(map(str.isdigit, pieza))}


def _compacto(texto: str) -> str:
    compacto = valores.clave_de_busqueda(texto).replace(" ", "")
    return compacto[-_CIFRAS_DE_UN_TELEFONO:] if compacto.isdigit() else compacto.lstrip("0")


@dataclass(slots=True)
class Senas:
    """What would tell a person in a free text."""

    # Documents, phones, e-mails and accounts.
    datos: set[str] = field(default_factory=set)
    # The words of their names.
    nombres: set[str] = field(default_factory=set)

    def anadir(self, campo: str, valor: object) -> None:
        if not isinstance(valor, str) or clave(valor) in ("", BORRADA):
            return
        if re.search("mail|correo|phone|tel[eé]fono|fax|iban|^Numero$|document(o|num)$|^Identificador", campo, re.I):
            if len(compacto := _compacto(valor)) > 5:
                self.datos.add(compacto)
        elif re.search("name|nombre|apellido|RazonSocial|PersonaDeContacto", campo, re.I):
            self.nombres |= {una for una in valores.clave_de_busqueda(valor).split() if len(una) > 2} - _PARTICULAS

    @classmethod
    def de(cls, unas: Iterable["Senas"], salvo: Iterable["Senas"] = ()) -> "Senas":
        """A surname or a phone may also be that of someone who stays."""
        todas = cls()
        for una in unas:
            todas.datos |= una.datos
            todas.nombres |= una.nombres
        for una in salvo:
            todas.datos -= una.datos
            todas.nombres -= una.nombres
        return todas

    def tachar(self, valor: Any) -> Any:
        """A text, or any JSON."""
        return (
            en_cada_texto(valor, lambda texto: _PIEZA.sub(self._pieza, texto)) if self.datos or self.nombres else valor
        )

    def _pieza(self, hallada: re.Match[str]) -> str:
        if _compacto(pieza := hallada[0]) in self.datos:
            return TACHADO
        # It may have taken in a neighbouring number, or a word of one letter.
        if len(pieza) > 2 and pieza[-2] == " " and _compacto(pieza[:-2]) in self.datos:
            return TACHADO + pieza[-2:]
        return _PALABRA.sub(self._palabra, pieza)

    def _palabra(self, hallada: re.Match[str]) -> str:
        compacto = _compacto(palabra := hallada[0])
        # In lower case, "luz" or "campo" is no name.
        return TACHADO if compacto in self.datos or (palabra[0].isupper() and compacto in self.nombres) else palabra


def en_cada_texto(valor: Any, cambiar: Callable[[str], str]) -> Any:
    if isinstance(valor, dict):
        return {campo: en_cada_texto(uno, cambiar) for campo, uno in valor.items()}
    if isinstance(valor, list):
        return [en_cada_texto(uno, cambiar) for uno in valor]
    return cambiar(valor) if isinstance(valor, str) else valor
