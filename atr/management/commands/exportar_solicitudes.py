from atr.informes.definicion import Criterio
from atr.informes.listas import LOTE, hoja_al_dia
from atr.management.orden_de_informe import OrdenDeInforme
from maestras.herramientas.hojas.escritor import Hoja


class Command(OrdenDeInforme):
    help = "Escribe las solicitudes de un periodo, con lo que piden las estadísticas de la CNMC, en un CSV o un XLSX."

    def hoja(self, criterio: Criterio) -> Hoja:
        return hoja_al_dia(criterio.solicitudes().iterator(LOTE), criterio.al)

    def cuantas(self, criterio: Criterio) -> int:
        return criterio.fotos().count()
