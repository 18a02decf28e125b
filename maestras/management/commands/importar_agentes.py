from collections.abc import Callable
from pathlib import Path

from maestras.importacion.agentes import importar_agentes
from maestras.importacion.comun import Resumen
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade o actualiza comercializadores desde un CSV o un XLSX."

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_agentes(
            fichero, nombre=nombre, actor=self.actor, al_rechazar=self.stderr.write, avanzar=avanzar
        )
