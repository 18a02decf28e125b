"""What a claim and the retailer's later messages say, in terms that both sectors share."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from atr.formatos.datos import NoEntra, fecha


class Clasificacion(NamedTuple):
    tipo: str
    subtipo: str


@dataclass(frozen=True, slots=True)
class Persona:
    tipo_de_documento: str
    documento: str
    nombre: str | None
    # Or the company's name.
    apellidos: tuple[str | None, ...]
    telefono: str = ""
    correo: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.nombre, *self.apellidos)))


@dataclass(frozen=True, slots=True)
class Planteamiento:
    """The claim as it came."""

    clasificacion: Clasificacion
    cups: str
    clase_de_reclamante: str
    reclamante: Persona | None
    cliente: Persona | None
    texto: str
    # None if it does not say.
    prioritaria: bool | None
    limite_legal: date | None
    # The number that a court or an office gave it.
    referencia_de_origen: str


@dataclass(frozen=True, slots=True)
class Aportacion:
    """A later message from the retailer."""

    texto: str
    cups: str
    # The latest day that it carries.
    fecha: date | None
    # Whether it calls itself an answer. None if its sector's message cannot say.
    es_respuesta: bool | None


class TablasDeCodigos(NamedTuple):
    """The names of a sector's code tables."""

    resultado: str
    informacion: str
    reclamante: str


def telefono(prefijo: str | None, numero: str | None) -> str:
    return f"+{prefijo} {numero}" if prefijo and numero else numero or ""


def dia_legible(texto: str | None) -> date | None:
    """None for a date that the XSD allows and no calendar has. Nothing that Relevo sends echoes these."""
    try:
        return fecha(texto)
    except NoEntra:
        return None
