from collections.abc import Callable
from pathlib import Path

from atr.visitas.cuadrillas import importar_cuadrillas
from maestras.importacion.comun import Resumen
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade o actualiza cuadrillas desde un CSV o un XLSX."

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_cuadrillas(
            fichero, nombre=nombre, actor=self.actor, al_rechazar=self.stderr.write, avanzar=avanzar
        )
