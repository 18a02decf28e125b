"""Which fields of a record are personal, and whose: one record may name a holder, the next one and a claimant."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from atr.models.privacidad import TACHADO
from atr.privacidad.personas import Senas, clave, en_cada_texto

# The parts that a person plays in a record. SIN_PAPEL is what belongs to whoever the request is of.
SIN_PAPEL, CLIENTE, NUEVO, RECLAMANTE, GENERADOR = "", "cliente", "nuevo", "reclamante", "generador"
COMENTARIO = "#comentario"

_DOCUMENTOS = frozenset(["documentnum", "newdocumentnum", "claimerdocumentnum", "Identificador", "documento"])
# All that these blocks hold is personal, but for its codes.
_BLOQUES = {
    **dict.fromkeys(["Cliente", "client", "clientAddress", "address"], CLIENTE),
    **dict.fromkeys(["newclient", "newowner"], NUEVO),
    **dict.fromkeys(["Reclamante", "claimer"], RECLAMANTE),
    **dict.fromkeys(["Contacto", "contact", "domicilio"], SIN_PAPEL),
    "TitularRepresentanteGen": GENERADOR,
}
_CODIGO = re.compile(
    "^(Tipo(?!Via|Aclarador)|Ind|Fecha|CNAE|newreq)|(?<!street)type$|cnae|regularaddress|language|cae|factmethod"
)
# Gas has them loose in the record. Without "owner", an address is the supply's.
_DE_GAS = re.compile(
    r"(new)?(documentnum|nationality|(first|last|second)name|familyname\d|telephone\d?|prefixtel\d|fax|email|\w+owner)"
)
_SUELTOS = frozenset(
    [
        *("extrainfo", "moreinformation", "reqdescription", "url", "iban", "variablevalue", "incidentlocationdesc"),
        *("contactname", "contactemail", "contactphonenumber", *(f"contacttelephone{n}" for n in (1, 2, 3))),
        *("Comentarios", "Observaciones", "DireccionUrl", "IBAN", "Valor", "DesUbicacionIncidencia"),
        *("DescInformacionIntermedia", "DescPeticionInformacion", "DescRetipificacion", "ConceptoDisconformidad"),
        *("PersonaDeContacto", "CorreoElectronico", "Numero", "TelefonoTelemedida"),
        *("NifInstalador", "CodigoInstalador", "SelloElectronico", COMENTARIO),
        # Those of Relevo's own forms.
        *("nombre", "documento", "correo", "telefono", "direccion", "texto", "nacionalidad", "documento_url"),
    ]
)


class Hoja(NamedTuple):
    """A value of a record, under its blocks: each is a name, and a number that tells it from its like."""

    bloques: tuple[tuple[str, int], ...]
    nombre: str
    valor: str


@lru_cache(maxsize=4096)
def _papel(bloques: tuple[str, ...], nombre: str) -> str | None:
    """None if it is not personal."""
    if bloque := next((uno for uno in bloques if uno in _BLOQUES), None):
        return None if _CODIGO.search(nombre) else _BLOQUES[bloque]
    # A work order's description is free text. A defect's and a fee's are a code's label.
    if nombre in _SUELTOS or (nombre == "description" and not {"defect", "concept"} & set(bloques)):
        return SIN_PAPEL
    if _DE_GAS.fullmatch(nombre):
        return NUEVO if nombre.startswith("new") else CLIENTE
    return None


def _grupo(hoja: Hoja) -> tuple[str, int] | None:
    if (papel := _papel(tuple(nombre for nombre, _ in hoja.bloques), hoja.nombre)) is None:
        return None
    # Each generator has its own holder.
    return papel, next(n for nombre, n in hoja.bloques if nombre in _BLOQUES) if papel == GENERADOR else 0


def nombrados(hojas: Sequence[Hoja]) -> list[tuple[str, str]]:
    """(part, key) for each document."""
    documentos = ((_grupo(una), clave(una.valor)) for una in hojas if una.nombre in _DOCUMENTOS)
    return [(grupo[0] if grupo else SIN_PAPEL, persona) for grupo, persona in documentos if persona]


def duenos(hojas: Sequence[Hoja]) -> list[str | None]:
    """For each: the key of its person; blank if it goes with the request; None if it is not personal."""
    grupos = list(map(_grupo, hojas))
    de = {
        grupo: clave(una.valor)
        for una, grupo in zip(hojas, grupos, strict=True)
        if una.nombre in _DOCUMENTOS and grupo and grupo[0] != SIN_PAPEL and una.valor
    }
    # New details with no new document are the same holder's.
    de.setdefault((NUEVO, 0), de.get((CLIENTE, 0), ""))
    return [
        clave(una.valor) if una.nombre in _DOCUMENTOS else None if grupo is None else de.get(grupo, "")
        for una, grupo in zip(hojas, grupos, strict=True)
    ]


@dataclass(frozen=True, slots=True)
class Criba:
    """What to take out of one request's data. The erasure takes out a person, and the dossier everybody else."""

    sobra: Callable[[str], bool]
    # Whether what goes with the request goes too: its free texts, its contacts.
    textos: bool
    senas: Senas

    def valores(self, hojas: Sequence[Hoja]) -> list[str]:
        return [self._valor(una.valor, dueno) for una, dueno in zip(hojas, duenos(hojas), strict=True)]

    def _valor(self, valor: str, dueno: str | None) -> str:
        if dueno is None or not valor.strip():
            return valor
        if dueno:
            return TACHADO if self.sobra(dueno) else valor
        return self.texto(valor)

    def texto(self, valor: str) -> str:
        return TACHADO if self.textos and valor else str(self.senas.tachar(valor))

    def datos(self, datos: Any) -> Any:
        """Every field stays, so whatever reads the record still finds it."""
        return _con_valores(datos, iter(self.valores(hojas_de(datos))))


def hojas_de(datos: Any) -> list[Hoja]:
    hojas: list[Hoja] = []

    def recorrer(valor: Any, bloques: tuple[tuple[str, int], ...], nombre: str) -> None:
        if isinstance(valor, dict):
            dentro = (*bloques, (nombre, len(hojas)))
            for campo, uno in valor.items():
                recorrer(uno, dentro, campo)
        elif isinstance(valor, list):
            for uno in valor:
                recorrer(uno, bloques, nombre)
        elif isinstance(valor, str):
            hojas.append(Hoja(bloques, nombre, valor))

    recorrer(datos, (), "")
    return hojas


def _con_valores(datos: Any, valores: Iterator[str]) -> Any:
    return en_cada_texto(datos, lambda anterior: next(valores))
