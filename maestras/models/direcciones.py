"""A postal address, as the register keeps it for a supply point and for a holder."""

from functools import cache
from operator import attrgetter
from typing import NamedTuple

from maestras.herramientas.valores import clave_de_busqueda

PROVINCIAS = frozenset(f"{numero:02d}" for numero in range(1, 53))
# The street types that both sectors, and each language, have for a plain street.
CALLE = frozenset(["C", "CL", "CALLE", "CARRE", "KALE", "RUA"])
# The parts that no real address has as zeros or crosses. Any other may be a 0 or an X.
_NUNCA_CERO = ("provincia", "municipio", "codigo_postal", "calle", "poblacion")


def municipio_del_ine(provincia: str, municipio: str) -> str:
    """Its five digits, or "". Gas writes a town as three and a check digit. Electricity puts its province first."""
    # No town of these provinces has a number that starts like the province, so this is five digits less their zero.
    if len(municipio) == 4 and provincia == f"0{municipio[0]}" and provincia <= "08":
        municipio = f"0{municipio}"
    if len(municipio) >= 5 and municipio[:2] in PROVINCIAS:
        return municipio[:5]
    return provincia + municipio[-4:-1] if provincia in PROVINCIAS and len(municipio) >= 4 else ""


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
        return not self.diferencias_con(otra)

    def diferencias_con(self, otra: "Direccion") -> list[str]:
        """The parts that both give and that differ, however each is spelt."""
        return [
            parte
            for parte, mia, suya in zip(self._fields, self, otra, strict=True)
            if mia and suya and mia != suya and self._clave(parte, otra) != otra._clave(parte, self)
        ]

    def _clave(self, parte: str, otra: "Direccion") -> str:
        clave = clave_de_busqueda(getattr(self, parte))
        if parte == "municipio":
            return municipio_del_ine(self.provincia or otra.provincia, clave) or clave
        return "CALLE" if parte == "tipo_via" and clave in CALLE else clave.lstrip("0")

    def sin_relleno(self) -> "Direccion":
        """Less the zeros and dashes that a retailer writes where its schema demands a value."""
        partes = {
            parte: valor
            for parte, valor in zip(self._fields, self, strict=True)
            if valor.strip("-._*?/ 0Xx" if parte in _NUNCA_CERO else "-._*?/ ")
        }
        if self.calle and "calle" not in partes:
            partes = {parte: valor for parte, valor in partes.items() if parte in _NUNCA_CERO}
        return Direccion(**partes)

    def como_domicilio(self) -> "Direccion":
        """Less its filler. A dash for a street's number stays: the building has none, and messages need one."""
        limpia = self.sin_relleno()
        return limpia._replace(numero=self.numero) if limpia.calle else limpia

    def completada_con(self, otra: "Direccion") -> "Direccion":
        return Direccion(*(mia or suya for mia, suya in zip(self, otra, strict=True)))


@cache
def _lector(prefijo: str) -> "attrgetter[tuple[str, ...]]":
    return attrgetter(*(prefijo + campo for campo in Direccion._fields))
