"""A postal address, as the register keeps it for a supply point and for a holder."""

from functools import cache
from operator import attrgetter
from typing import NamedTuple


class Direccion(NamedTuple):
    provincia: str = ""
    municipio: str = ""
    codigo_postal: str = ""
    tipo_via: str = ""
    calle: str = ""
    numero: str = ""
    portal: str = ""
    escalera: str = ""
    piso: str = ""
    puerta: str = ""
    # Only electricity's messages have these.
    poblacion: str = ""
    duplicador: str = ""
    tipo_aclarador: str = ""
    aclarador: str = ""

    @classmethod
    def de(cls, fila: object, prefijo: str = "") -> "Direccion":
        return cls._make(_lector(prefijo)(fila))

    def columnas(self, prefijo: str = "") -> dict[str, str]:
        return {prefijo + campo: valor for campo, valor in zip(self._fields, self, strict=True)}

    def es_compatible_con(self, otra: "Direccion") -> bool:
        """No part that both give differs."""
        return all(
            not (mia and suya) or mia.casefold() == suya.casefold() for mia, suya in zip(self, otra, strict=True)
        )

    def completada_con(self, otra: "Direccion") -> "Direccion":
        return Direccion(*(mia or suya for mia, suya in zip(self, otra, strict=True)))


@cache
def _lector(prefijo: str) -> "attrgetter[tuple[str, ...]]":
    return attrgetter(*(prefijo + campo for campo in Direccion._fields))
