"""The claim of each sector, and its master tables."""

from typing import Any

from reclamaciones import tablas
from reclamaciones.electricidad import ReclamacionElectrica
from reclamaciones.flujo import ReclamacionBase
from reclamaciones.gas import Reclamacion

POR_SECTOR: dict[str, type[ReclamacionBase]] = {una.SECTOR: una for una in (Reclamacion, ReclamacionElectrica)}
POR_CODIGO = {una.CODIGO: una for una in POR_SECTOR.values()}


def cargar_tablas(**aviso: Any) -> None:
    for sector, reclamacion in POR_SECTOR.items():
        tablas.cargar(sector, reclamacion.CAMPOS)


def prestar_etiquetas() -> None:
    for sector, reclamacion in POR_SECTOR.items():
        for tabla, (modelo, campos) in reclamacion.ETIQUETAS.items():
            tablas.prestar(tabla, modelo, sector, campos)
