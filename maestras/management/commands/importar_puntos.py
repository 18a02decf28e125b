from collections.abc import Callable
from pathlib import Path

from django.utils import timezone

from maestras.importacion.comun import Resumen
from maestras.importacion.puntos import importar_puntos
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade o actualiza puntos de suministro, con sus contratos y contadores, desde un CSV o un XLSX."

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_puntos(
            fichero,
            nombre=nombre,
            actor=self.actor,
            hoy=timezone.localdate(),
            al_rechazar=self.stderr.write,
            avanzar=avanzar,
        )
