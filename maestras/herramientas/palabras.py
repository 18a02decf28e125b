"""Text as the search index keeps it: capitals and digits, with no accents, punctuation or leading zeros."""

import re
from functools import lru_cache

from maestras.herramientas.valores import clave_de_busqueda

# With so many digits, it is a document, a phone or a meter, and its punctuation separates nothing.
CIFRAS_DE_UN_CODIGO = 6
_SIGNOS = str.maketrans({"º": " ", "ª": " ", "°": " ", "’": "'", "´": "'"})
_MARIA = re.compile(r"\bM\.?ª", re.IGNORECASE)
_PISO_Y_PUERTA = re.compile(r"\b([0-9]{1,4})([A-Z]{1,4})\b")


def sueltas(texto: str) -> list[str]:
    """The words of what somebody typed."""
    palabras: list[str] = []
    for trozo in _trozos(texto):
        es_codigo = sum(map(str.isdigit, trozo)) >= CIFRAS_DE_UN_CODIGO
        palabras += [codigo(trozo)] if es_codigo else _partes(trozo)
    return palabras


@lru_cache(50_000)
def indexables(texto: str) -> frozenset[str]:
    """«O'Donnell» is typed with its apostrophe or without, so it is kept both ways."""
    return frozenset(palabra for trozo in _trozos(texto) for palabra in (*_partes(trozo), codigo(trozo)) if palabra)


def codigo(texto: str) -> str:
    """All of it as one word."""
    junto = texto.upper() if texto.isascii() and texto.isalnum() else clave_de_busqueda(texto).replace(" ", "")
    return junto.lstrip("0") or junto[:1]


def _trozos(texto: str) -> list[str]:
    return _MARIA.sub("María ", texto).translate(_SIGNOS).split()


def _partes(trozo: str) -> list[str]:
    return list(map(codigo, _PISO_Y_PUERTA.sub(r"\1 \2", clave_de_busqueda(trozo)).split()))
