from collections.abc import Callable
from pathlib import Path

from maestras.importacion.comun import Resumen
from maestras.importacion.festivos import importar_festivos
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade festivos locales, o los oficiales de un año, desde un CSV o un XLSX."

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_festivos(
            fichero, nombre=nombre, actor=self.actor, al_rechazar=self.stderr.write, avanzar=avanzar
        )
