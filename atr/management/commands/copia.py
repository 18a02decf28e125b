from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from atr.explotacion.copias import copiar
from maestras.management.orden import Orden


class Command(Orden):
    help = "Escribe una copia coherente de una instalación SQLite, aunque esté en marcha."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("fichero", type=Path, metavar="FICHERO")

    def ejecutar(self, **opciones: Any) -> None:
        copiar(opciones["fichero"])
        self.stdout.write(f"Copia escrita en {opciones['fichero']}. Lleva datos personales y la clave secreta.")
