"""Where a supply point is: its town, by INE's five digits, and the comunidad of its province."""

from functools import lru_cache
from typing import NamedTuple

_PROVINCIAS = {
    "AN": "04 11 14 18 21 23 29 41",
    "AR": "22 44 50",
    "AS": "33",
    "CB": "39",
    "CE": "51",
    "CL": "05 09 24 34 37 40 42 47 49",
    "CM": "02 13 16 19 45",
    "CN": "35 38",
    "CT": "08 17 25 43",
    "EX": "06 10",
    "GA": "15 27 32 36",
    "IB": "07",
    "MC": "30",
    "MD": "28",
    "ML": "52",
    "NC": "31",
    "PV": "01 20 48",
    "RI": "26",
    "VC": "03 12 46",
}
COMUNIDAD_DE_LA_PROVINCIA = {una: comunidad for comunidad, suyas in _PROVINCIAS.items() for una in suyas.split()}


class Lugar(NamedTuple):
    """Blank where it is not known."""

    comunidad: str
    municipio: str


@lru_cache(10_000)
def lugar_de(provincia: str, municipio: str) -> Lugar:
    """Gas writes a town as three digits and a check digit. Electricity puts its province first."""
    # No town of these provinces has a number that starts like the province, so this is five digits less their zero.
    if len(municipio) == 4 and provincia == f"0{municipio[0]}" and provincia <= "08":
        municipio = f"0{municipio}"
    if len(municipio) >= 5 and municipio[:2] in COMUNIDAD_DE_LA_PROVINCIA:
        return Lugar(COMUNIDAD_DE_LA_PROVINCIA[municipio[:2]], municipio[:5])
    comunidad = COMUNIDAD_DE_LA_PROVINCIA.get(provincia, "")
    return Lugar(comunidad, provincia + municipio[-4:-1] if comunidad and len(municipio) >= 4 else "")
