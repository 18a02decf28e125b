"""The claim of each sector, and its master tables."""

from typing import Any

from reclamaciones import tablas
from reclamaciones.a1_48 import A1_48
from reclamaciones.flujo import Reclamacion
from reclamaciones.r1 import R1
from reclamaciones.rd import RD

POR_SECTOR: dict[str, type[Reclamacion]] = {una.SECTOR: una for una in (A1_48, R1)}
POR_CODIGO: dict[str, type[Reclamacion]] = {una.CODIGO: una for una in (A1_48, R1, RD)}


def cargar_tablas(**aviso: Any) -> None:
    for sector, reclamacion in POR_SECTOR.items():
        tablas.cargar(sector, reclamacion.PEDIDO.CAMPOS)


def prestar_etiquetas() -> None:
    for sector, reclamacion in POR_SECTOR.items():
        for tabla, (modelo, campos) in reclamacion.ETIQUETAS.items():
            tablas.prestar(tabla, modelo, sector, campos)
