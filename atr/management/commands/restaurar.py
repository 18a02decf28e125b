from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from atr.explotacion.copias import restaurar
from maestras.management.orden import Orden


class Command(Orden):
    help = "Restaura una copia en una carpeta de datos vacía."
    necesita_instalacion = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("fichero", type=Path, metavar="FICHERO")

    def ejecutar(self, **opciones: Any) -> None:
        restaurar(opciones["fichero"])
        self.stdout.write(f"Copia restaurada en {settings.DATOS}.")
        self.stdout.write("Antes de conectar el transporte, revise buzon/salida: puede que ya recogiera esos ficheros.")
