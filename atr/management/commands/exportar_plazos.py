from atr.informes.definicion import Criterio
from atr.informes.plazos import cuantos_plazos, hoja_de_plazos
from atr.management.orden_de_informe import OrdenDeInforme
from maestras.herramientas.hojas.escritor import Hoja


class Command(OrdenDeInforme):
    help = "Escribe cada plazo de cada solicitud de un periodo, con su base legal, en un CSV o un XLSX."

    def hoja(self, criterio: Criterio) -> Hoja:
        return hoja_de_plazos(criterio)

    def cuantas(self, criterio: Criterio) -> int:
        return cuantos_plazos(criterio)
