from collections.abc import Callable
from pathlib import Path

from django.core.management.base import CommandParser
from django.utils import timezone

from maestras.importacion.comun import Resumen
from maestras.importacion.puntos import importar_puntos
from maestras.management.orden_de_importacion import OrdenDeImportacion


class Command(OrdenDeImportacion):
    help = "Añade o actualiza puntos de suministro, con sus contratos y contadores, desde un CSV o un XLSX."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--simular", action="store_true", help="dice qué cambiaría, y no guarda nada")
        parser.add_argument(
            "--forzar",
            action="store_true",
            help="admite las filas que deshacen un cambio, o que quitan la esencialidad o el bono social",
        )
        parser.add_argument("--vaciar", action="store_true", help="una celda en blanco borra el dato guardado")

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        return importar_puntos(
            fichero,
            nombre=nombre,
            actor=self.actor,
            hoy=timezone.localdate(),
            al_rechazar=self.stderr.write,
            avanzar=avanzar,
            simular=self.opciones["simular"],
            forzar=self.opciones["forzar"],
            vaciar=self.opciones["vaciar"],
            al_cambiar=(lambda cambio: self.stdout.write(str(cambio))) if self.opciones["simular"] else None,
        )
