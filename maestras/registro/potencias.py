"""The checks on a contract's powers as a whole, when they come in a file or are typed in the admin."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from maestras.models.contratos import POTENCIAS

# Table 17: 2.0TD goes up to the limit, and 3.0TD starts above it.
TARIFA_DE_DOS_PERIODOS, TARIFAS_30TD, TOPE_DE_20TD = "018", ("019", "024", "027"), 15_000
TARIFAS_6XTD = ("020", "021", "022", "023", "025", "026", "028", "029")
# A smaller one was typed in kW.
MIN_VATIOS = 100
# Hardly any installation admits less.
MIN_POTENCIA_MAXIMA = 1000


def en_kilovatios(potencia: int | Decimal) -> str:
    return f"«{potencia}» parece estar en kW: las potencias van en vatios ({potencia * 1000})."


def fallo_en_las_potencias(contrato: Mapping[str, Any]) -> tuple[str, str] | None:
    """The field and the cause. Messages number the powers by their order, so a gap would move one to another period."""
    dadas = [campo for campo in POTENCIAS if contrato.get(campo) is not None]
    if vacia := next((campo for campo in POTENCIAS[: len(dadas)] if campo not in dadas), None):
        return vacia, "no puede estar vacía si hay potencia en un periodo posterior."
    if contrato.get("tarifa") == TARIFA_DE_DOS_PERIODOS and len(dadas) > 2:
        return dadas[2], f"«{contrato[dadas[2]]}» sobra: la tarifa 2.0TD solo tiene dos potencias."
    mayor = max(dadas, key=contrato.__getitem__, default="")
    if not (vatios := contrato.get(mayor)):
        return None
    if vatios < MIN_VATIOS:
        return mayor, en_kilovatios(vatios)
    if contrato.get("tarifa") == TARIFA_DE_DOS_PERIODOS and vatios > TOPE_DE_20TD:
        return mayor, f"«{vatios}» no cabe en la tarifa 2.0TD, que llega a {TOPE_DE_20TD} W."
    if contrato.get("tarifa") in TARIFAS_30TD and len(dadas) == len(POTENCIAS) and vatios <= TOPE_DE_20TD:
        return mayor, f"«{vatios}» es poco para la tarifa 3.0TD, que pasa de {TOPE_DE_20TD} W. Van en vatios, no en kW."
    return None


def duda_en_las_potencias(contrato: Mapping[str, Any]) -> tuple[str, str] | None:
    """High voltage has no least power, but in a table 2500 is far more often a factory's kW than an aerial's watts."""
    mayor = max(POTENCIAS, key=lambda campo: contrato.get(campo) or 0)
    if contrato.get("tarifa") in TARIFAS_6XTD and 0 < (contrato.get(mayor) or 0) <= TOPE_DE_20TD:
        return mayor, f"{en_kilovatios(contrato[mayor])} Si de verdad son vatios, escríbalas en la administración."
    return None


def duda_en_la_potencia_maxima(maxima: int | None, contrato: Mapping[str, Any]) -> str:
    """In kW it is far below what is contracted, or less than an installation admits. It would reject good requests."""
    contratada = max(contrato.get(campo) or 0 for campo in POTENCIAS) or MIN_POTENCIA_MAXIMA
    if maxima and (maxima < min(contratada, MIN_POTENCIA_MAXIMA) or maxima * 10 <= contratada):
        return f"{en_kilovatios(maxima)} Si de verdad son vatios, escríbala en la administración."
    return ""
