"""Nothing that is asked for is dropped: each field of a message that comes in is used, or named as not applied.

A sector lists its messages' fields with `inventariar`, and a test fails for any that it leaves out. A field is named
by the end of its path: "fax", "contact/contactemail", or a whole block, "registerdoclist".
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from atr.formatos.datos import Datos, todos
from atr.formatos.estructura import Campo, estructura
from atr.nucleo.tablas import Aviso


class NoSeAplica(NamedTuple):
    """Fields that Relevo does not act on. Staff are told of them on the request's page, and in `consultar`."""

    campos: str
    # For staff: what it asks for, and what they might do.
    texto: str
    # The values that ask for nothing.
    salvo: tuple[str, ...] = ()
    # (s, the message's data): whether it goes unapplied this time. Otherwise it is used. It must not raise.
    si: Callable[[Any, Datos], bool] | None = None
    # It asks for something that will not be done, so it flags the request, and only staff activate it. Never for what
    # retailers always send, nor for a follow-up's fields.
    detiene: bool = False


class Inventario(NamedTuple):
    # Kept in the register, checked, sent on, or meant only to be read on the page.
    usados: str
    sin_aplicar: tuple[NoSeAplica, ...]


INVENTARIOS: dict[str, Inventario] = {}
_DETIENEN: dict[str, list[NoSeAplica]] = {}


def inventariar(esquemas: str, usados: str, *sin_aplicar: NoSeAplica) -> None:
    """Names are separated by white space."""
    for esquema in esquemas.split():
        INVENTARIOS[esquema] = Inventario(usados, sin_aplicar)
        _DETIENEN[esquema] = [uno for uno in sin_aplicar if uno.detiene]


def sin_aplicar(s: Any, seguimientos: Iterable[Any] = ()) -> list[str]:
    """What a request and its follow-ups bring that is not applied."""
    textos = (
        texto
        for mensaje in (s, *seguimientos)
        if mensaje.esquema in INVENTARIOS
        for texto in _textos(s, mensaje, INVENTARIOS[mensaje.esquema].sin_aplicar)
    )
    return list(dict.fromkeys(textos))


def _lo_que_detiene(s: Any) -> list[str]:
    return _textos(s, s, _DETIENEN.get(s.esquema, ()))


AVISO = Aviso(
    "sin_aplicar",
    lambda s: f"Pide algo que Relevo no aplica. {' '.join(_lo_que_detiene(s))}",
    lambda s, t: bool(_lo_que_detiene(s)),
)


def _textos(s: Any, mensaje: Any, tabla: Iterable[NoSeAplica]) -> list[str]:
    esquema, datos = mensaje.esquema, mensaje.datos
    return [uno.texto for uno in tabla if _lo_trae(esquema, datos, uno) and (uno.si is None or uno.si(s, datos))]


def _lo_trae(esquema: str, datos: Datos, uno: NoSeAplica) -> bool:
    for primero, ruta in _con_su_primer_nivel(esquema, uno.campos):
        if primero in datos and any(valor and valor not in uno.salvo for valor in todos(datos, ruta)):
            return True
    return False


@cache
def _con_su_primer_nivel(esquema: str, campos: str) -> list[tuple[str, str]]:
    return [(ruta.partition("/")[0], ruta) for ruta in rutas(esquema, campos)]


def rutas(esquema: str, campos: str) -> list[str]:
    """The whole paths that those names stand for. One that starts with a slash is a whole path already."""
    nombres = campos.split()
    finales = tuple(f"/{nombre}" for nombre in nombres)
    return [ruta for ruta, _ in recorrer(esquema) if f"/{ruta}".endswith(finales) or f"/{ruta}" in nombres]


def recorrer(esquema: str) -> Iterator[tuple[str, Campo]]:
    """Every block and field after the header, by its path in the stored data."""
    _, *cuerpos = estructura(esquema).raiz.hijos
    # A self-reading's values stand beside its body, and are stored inside it.
    return _recorrer((*cuerpos[0].hijos, *cuerpos[1:]) if cuerpos else (), "")


def _recorrer(campos: Iterable[Campo], antes: str) -> Iterator[tuple[str, Campo]]:
    for campo in campos:
        yield antes + campo.nombre, campo
        yield from _recorrer(campo.hijos, f"{antes}{campo.nombre}/")
