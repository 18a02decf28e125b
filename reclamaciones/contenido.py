"""What a claim and the retailer's later messages say, in terms that both sectors share."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from atr.formatos.datos import Datos, NoEntra, fecha
from atr.nucleo.tablas import Pedido
from maestras.herramientas.valores import documento
from maestras.tablas.territorio import lugar_de
from reclamaciones.campos_minimos import Campos
from reclamaciones.models import Subtipo

# The same kind of claimant in both sectors.
TITULAR = "01"
# In either sector's messages: each field with a document, and the one beside it with its type.
_DOCUMENTOS = {
    "claimerdocumentnum": "claimerdocumenttype",
    "documentnum": "documenttype",
    "Identificador": "TipoIdentificador",
}
# Each field with a municipality, and its province's.
_MUNICIPIOS = {"city": "province", "incidentlocationcity": "incidentlocationprovince", "Municipio": "Provincia"}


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


class PedidoDeReclamacion(Pedido):
    """How a sector's claim, and its follow-ups, are read."""

    SECTOR: ClassVar[str]
    CAMPOS: ClassVar[Campos]
    # The fields of its messages that its page tells in words of its own.
    YA_CONTADOS: ClassVar[Sequence[str]]

    @cached_property
    def planteamiento(self) -> Planteamiento:
        raise NotImplementedError

    @property
    def nombre(self) -> tuple[str, str, str]:
        return str(self.planteamiento.reclamante or self.planteamiento.cliente or ""), "", ""

    @staticmethod
    def aportacion(datos: Datos) -> Aportacion:
        raise NotImplementedError

    @cached_property
    def contenido(self) -> Datos:
        """What tells it from another claim, besides its sender, CUPS and subtype."""
        raise NotImplementedError

    def dispensa(self, clave: str, subtipo: Subtipo) -> bool:
        """Whether this claim can do without one of that subtype's minimum fields."""
        return False


class TablasDeCodigos(NamedTuple):
    """The names of a sector's code tables."""

    resultado: str
    informacion: str
    reclamante: str


def canonico(datos: Any) -> Any:
    """A message's data, for comparing: its documents and municipalities each have one spelling."""
    if isinstance(datos, list):
        return list(map(canonico, datos))
    if not isinstance(datos, dict):
        return datos
    limpios = {campo: canonico(valor) for campo, valor in datos.items()}
    for campo in _DOCUMENTOS.keys() & datos:
        limpios[campo] = documento(datos[campo], datos.get(_DOCUMENTOS[campo]))
    for campo in _MUNICIPIOS.keys() & datos:
        limpios[campo] = lugar_de(datos.get(_MUNICIPIOS[campo], ""), datos[campo]).municipio or datos[campo]
    return limpios


def telefono(prefijo: str | None, numero: str | None) -> str:
    return f"+{prefijo} {numero}" if prefijo and numero else numero or ""


def dia_legible(texto: str | None) -> date | None:
    """None for a date that the XSD allows and no calendar has. Nothing that Relevo sends echoes these."""
    try:
        return fecha(texto)
    except NoEntra:
        return None
