"""Which code tables exist, where each one comes from and which XML fields carry it."""

import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from django.conf import settings

# The longest description that a gas answer can carry.
MAX_ETIQUETA = 250


@dataclass(frozen=True)
class TablaDeCodigos:
    """One entry of fixtures/codigos_tablas.toml, which explains the fields."""

    nombre: str
    titulo: str
    fuentes: Sequence[str]
    tipos: Sequence[str] = ()
    campos: Sequence[str] = ()
    largo: int = MAX_ETIQUETA
    patron: str = ".+"
    exclusivos: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class TablaAjena:
    """Codes that another application keeps in a table of its own, and lends for their labels."""

    campos: Sequence[str]
    # (code, label) pairs.
    leer: Callable[[], Iterable[tuple[str, str]]]


# Filled at start-up.
AJENAS: dict[str, TablaAjena] = {}


@cache
def tablas() -> dict[str, TablaDeCodigos]:
    with (settings.RECURSOS / "fixtures" / "codigos_tablas.toml").open("rb") as fichero:
        return {nombre: TablaDeCodigos(nombre, **datos) for nombre, datos in tomllib.load(fichero).items()}


@cache
def _tablas_por_campo() -> dict[str, str]:
    return {campo: nombre for grupo in (tablas(), AJENAS) for nombre in grupo for campo in grupo[nombre].campos}


def tabla_de_campo(etiqueta_xml: str, esquema: str) -> str | None:
    """The table with the labels of an XML field, or None if the field is not coded."""
    por_campo = _tablas_por_campo()
    return por_campo.get(f"{esquema.removesuffix('.xsd')}:{etiqueta_xml}") or por_campo.get(etiqueta_xml)
