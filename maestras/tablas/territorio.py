"""Where a supply point is: its town, by INE's five digits, and the comunidad of its province."""

from functools import lru_cache
from typing import NamedTuple

from maestras.models.direcciones import municipio_del_ine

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
    del_ine = municipio_del_ine(provincia, municipio)
    return Lugar(COMUNIDAD_DE_LA_PROVINCIA.get(del_ine[:2] or provincia, ""), del_ine)
