"""Text as the search index keeps it: capitals and digits, with no accents, punctuation or leading zeros."""

import re
from functools import lru_cache

from maestras.herramientas.valores import clave_de_busqueda

# With so many digits, it is a document, a phone or a meter, and its punctuation separates nothing.
CIFRAS_DE_UN_CODIGO = 6
_SIGNOS = str.maketrans({"º": " ", "ª": " ", "°": " ", "’": "'", "´": "'"})
_MARIA = re.compile(r"\bM\.?ª", re.IGNORECASE)
_NUMERO = re.compile(r"\bN(?=[0-9]{1,4}\b)", re.IGNORECASE)
_SINONIMOS = (
    *("MARIA MA M", "SANTA STA", "SANTO STO", "DOCTOR DR", "FRANCISCO FCO", "GENERAL GRAL"),
    *("IZQUIERDA IZQUIERDO IZQDA IZDA IZQ IZD IZ", "DERECHA DERECHO DCHA DRCHA DCH DER DR"),
    *("BAJO BAJA BJ BA", "ATICO AT", "ENTRESUELO ENTLO"),
)
_GRUPOS = [grupo.split() for grupo in _SINONIMOS]
_VARIANTES = {una: [otra for uno in _GRUPOS if una in uno for otra in uno] for grupo in _GRUPOS for una in grupo}
_ORDINALES = "PRIMERO SEGUNDO TERCERO CUARTO QUINTO SEXTO SEPTIMO OCTAVO NOVENO DECIMO"
_VARIANTES |= {una: [str(numero)] for numero, una in enumerate(_ORDINALES.split(), 1)}
_PISO_Y_PUERTA = re.compile(r"\b([0-9]{1,4})([A-Z]{1,4})\b")


def sueltas(texto: str) -> dict[str, set[str]]:
    """The words of what somebody typed, each with the ways in which the register may have it."""
    palabras: dict[str, set[str]] = {}
    for trozo in _trozos(_NUMERO.sub("", texto)):
        junto, es_codigo = codigo(trozo), sum(map(str.isdigit, trozo)) >= CIFRAS_DE_UN_CODIGO
        for una in [junto] if es_codigo else _partes(trozo):
            # «O'Donnell» may be there as «Odonnell».
            palabras[una] = {una, *_VARIANTES.get(una, ()), *[junto] * junto.isalpha()}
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
