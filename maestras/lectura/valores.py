"""Values as people type them, turned into one clean form."""

import re
import unicodedata

_SEPARADORES = re.compile(r"[\s.\-_/]+")


def clave_de_busqueda(texto: str) -> str:
    """Upper case, without accents or punctuation, one space between words."""
    letras = unicodedata.normalize("NFKD", texto).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[A-Z0-9]+", letras.upper()))


def documento(texto: str) -> str:
    """An identity document in the form in which it is stored and compared."""
    limpio = _SEPARADORES.sub("", texto).upper()
    if re.fullmatch(r"ES[0-9A-Z][0-9]{7}[0-9A-Z]", limpio):
        return limpio[2:]
    return limpio
