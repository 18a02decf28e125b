"""One sentence for every door.

A sentence says everything in plain words, and adds in brackets what only a command or a table needs:
"Falta el modelo del contador (contador_modelo)", "confírmela (confirmar=S)", "espere a la ronda (orden «procesar»)",
"No se puede enviar el mensaje (esquema A338)". A page drops those brackets, and marks the fields that they name.
"""

import re
from collections.abc import Collection

from maestras.registro.columnas import LECTORES

_PARENTESIS = re.compile(r" \(([^()]+)\)")
_NOMBRE = re.compile(r"([a-z][a-z0-9_]*)(?:…|=\w+)?")
_ENTRE_NOMBRES = re.compile(r", | (?:o|a|y|ni) ")
_SOLO_PARA_ORDENES = ("orden «", "esquema ", "columna ")
# A name with no underscore could be a word, so it must be known.
_CONOCIDOS = {*LECTORES, "comercializador", "confirmar", "cur", "fecha", "hora", "lectura", "motivo", "texto"}


def sin_nombres(frase: str, campos: Collection[str] = ()) -> str:
    """As a page says it. `campos` are those of its form."""

    def quitar(hallado: re.Match[str]) -> str:
        return "" if hallado[1].startswith(_SOLO_PARA_ORDENES) or _nombres(hallado[1], campos) else hallado[0]

    return _PARENTESIS.sub(quitar, frase)


def nombrados(frase: str, campos: Collection[str]) -> list[str]:
    """Those of a form's fields that the sentence names."""
    return [nombre for lista in _PARENTESIS.findall(frase) for nombre in _nombres(lista, campos) if nombre in campos]


def _nombres(lista: str, campos: Collection[str]) -> list[str]:
    """None, unless every item is one."""
    nombres = [hallado[1] if (hallado := _NOMBRE.fullmatch(uno)) else "" for uno in _ENTRE_NOMBRES.split(lista)]
    return nombres if all("_" in nombre or nombre in _CONOCIDOS or nombre in campos for nombre in nombres) else []
