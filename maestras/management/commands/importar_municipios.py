from collections.abc import Callable
from pathlib import Path

from maestras.importacion.comun import Resumen
from maestras.importacion.municipios import importar_municipios
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Pone nombre a los municipios desde el diccionario del INE, en XLSX o CSV."

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_municipios(
            fichero, nombre=nombre, actor=self.actor, al_rechazar=self.stderr.write, avanzar=avanzar
        )
