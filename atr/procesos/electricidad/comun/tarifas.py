"""What tariffs, voltages and powers allow. Powers are in watts, by period."""

from collections.abc import Sequence
from math import sqrt

from maestras.models.medida import PERIODOS_POR_DISCRIMINACION

# Table 17. The electric vehicle tariffs follow their family.
TARIFA_20TD = "018"
TARIFAS_30TD = ("019", "024", "027")
TOPE_DE_20TD = 15_000
# Table 64: the voltages over 1 kV, and the code that says nothing.
ALTA_TENSION = frozenset(str(codigo) for codigo in range(15, 45))
TENSION_OBSOLETA = "99"
# Table 9.
CONTRATOS_TEMPORALES = ("02", "03", "09", "10")
CONTRATOS_COMPLEMENTARIOS = ("08", "11", "12")
PERIODOS = PERIODOS_POR_DISCRIMINACION
SEIS_PERIODOS = "A"

_MONOFASICAS = (100, 127, 133, 150, 220, 230)
_TRIFASICAS = (100, 150, 220, 230, 260, 380, 400)
_AMPERIOS = (1.5, 3, 3.5, 5, 7.5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 63)
_NORMALIZADAS = [
    voltios * amperios * fases
    for tensiones, fases in ((_MONOFASICAS, 1.0), (_TRIFASICAS, sqrt(3)))
    for voltios in tensiones
    for amperios in _AMPERIOS
]
# RD 1110/2007 art. 7: the highest power of each type of measuring point.
TIPO_5, TIPO_1 = "05", "01"
_TOPES = ((TIPO_5, 15_000), ("04", 50_000), ("03", 450_000), ("02", 9_999_999))


def es_de_alta_tension(tarifa: str) -> bool:
    return tarifa not in (TARIFA_20TD, *TARIFAS_30TD)


def periodos_de_potencia(tarifa: str) -> int:
    return 2 if tarifa == TARIFA_20TD else 6


def admite(tarifa: str, potencias: Sequence[int]) -> bool:
    if len(potencias) != periodos_de_potencia(tarifa) or not any(potencias):
        return False
    return es_de_alta_tension(tarifa) or (max(potencias) <= TOPE_DE_20TD) == (tarifa == TARIFA_20TD)


def es_contratable(vatios: int) -> bool:
    """In 2.0TD: a multiple of 100 W, or a standard power to the nearest watt."""
    return vatios % 100 == 0 or any(abs(vatios - normalizada) <= 0.5 for normalizada in _NORMALIZADAS)


def tipo_de_punto_de_medida(potencias: Sequence[int]) -> str:
    return next((tipo for tipo, tope in _TOPES if max(potencias) <= tope), TIPO_1)


def discriminacion(tarifa: str) -> str:
    return "9" if tarifa == TARIFA_20TD else SEIS_PERIODOS
