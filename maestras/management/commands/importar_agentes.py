from collections.abc import Callable
from pathlib import Path

from django.core.management.base import CommandParser

from maestras.importacion.agentes import importar_agentes
from maestras.importacion.comun import Resumen
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade o actualiza comercializadores desde un CSV o un XLSX."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--forzar", action="store_true", help="admite las filas que deshacen un cambio")

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_agentes(
            fichero,
            nombre=nombre,
            actor=self.actor,
            al_rechazar=self.stderr.write,
            avanzar=avanzar,
            forzar=self.opciones["forzar"],
        )
