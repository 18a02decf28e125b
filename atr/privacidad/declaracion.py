"""How a table says whose its rows are, and what erasing them means. The dossier and the erasure read only this.

Columns are given as names between spaces. Each text, JSON or binary column without choices must be in one of:

    neutras    nothing personal: a code, a fixed title, the name of a member of staff
    texto      free text: replaced by a mark when its owner is erased, and otherwise cleared of who is erased
    propias    a name, a phone, an address: emptied when its owner is erased
    menciones  Relevo's own sentences, in a text or in JSON: they stay, cleared of who is erased
    registro   a message or a form as JSON, and `xml`, one as bytes: see `campos`
    aparte     handled by code of its own in this package
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache, partial
from importlib import import_module
from typing import Any

from django.apps import apps
from django.db import models
from django.utils.module_loading import autodiscover_modules


class De(Enum):
    """Whose a row is."""

    NADIE = auto()
    # Whoever its `solicitud` is of.
    SOLICITUD = auto()
    # Whoever held its point at its moment.
    PUNTO = auto()
    # The holder of its `contrato`.
    CONTRATO = auto()
    # A log, which may quote anybody. It goes with its age, or with anyone whose document it quotes.
    CUALQUIERA = auto()
    APARTE = auto()


TRATOS = ("neutras", "texto", "propias", "menciones", "registro", "xml", "aparte")


@dataclass(frozen=True, slots=True)
class Declaracion:
    de: De
    etiqueta: str
    # Its heading in the dossier and in an erasure's counts.
    titulo: str
    tratos: dict[str, str]
    # The whole row goes with its owner.
    se_borra: bool = False
    en_el_dossier: bool = True
    # The columns with its point's id, and with its date or time.
    punto: str = "punto_id"
    cuando: str = "momento"
    # Of a request's row that may be another party's: the column with their document, or else their name.
    a_nombre_de: str = ""
    # The rows that are still open, and what to call one. They bar the erasure.
    pendientes: tuple[models.Q, str] | None = None
    # Columns to set in a row that is erased.
    al_borrar: Callable[[Any], dict[str, Any]] | None = None
    # Of a log, the rows that are its own to erase.
    solo: models.Q = field(default_factory=models.Q)

    @property
    def modelo(self) -> Any:
        return apps.get_model(self.etiqueta)

    @property
    def filas(self) -> Any:
        """Past the guard of an append-only table."""
        return self.modelo._base_manager.all()

    @property
    def personales(self) -> dict[str, str]:
        return {columna: trato for columna, trato in self.tratos.items() if trato not in ("neutras", "aparte")}


_DECLARADAS: dict[str, Declaracion] = {}


def _declarar(de: De, etiqueta: str, titulo: str = "", **opciones: Any) -> None:
    tratos = {columna: trato for trato in TRATOS for columna in opciones.pop(trato, "").split()}
    _DECLARADAS[etiqueta] = Declaracion(de, etiqueta, titulo, tratos, **opciones)


de_la_solicitud = partial(_declarar, De.SOLICITUD)
del_punto = partial(_declarar, De.PUNTO)
del_contrato = partial(_declarar, De.CONTRATO)
de_cualquiera = partial(_declarar, De.CUALQUIERA)
aparte = partial(_declarar, De.APARTE)


def de_nadie(etiqueta: str, columnas: str = "") -> None:
    _declarar(De.NADIE, etiqueta, neutras=columnas)


@cache
def declaraciones() -> dict[str, Declaracion]:
    """An app above this one declares its tables in its own `privacidad` module."""
    import_module("atr.privacidad.tablas")
    autodiscover_modules("privacidad")
    return _DECLARADAS


def las_de(de: De) -> list[Declaracion]:
    return [una for una in declaraciones().values() if una.de == de]
