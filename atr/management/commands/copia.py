from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from atr.explotacion.copias import copiar
from maestras.management.orden import Orden


class Command(Orden):
    help = "Escribe una copia de seguridad de la base de datos y del buzón, sin parar el trabajo."
    admite_version_anterior = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("fichero", type=Path, metavar="FICHERO", help="un .tar.gz, fuera de la carpeta de datos")

    def ejecutar(self, **opciones: Any) -> None:
        copiar(opciones["fichero"], self.stderr.write)
        self.stdout.write(f"Copia escrita en {opciones['fichero']}. Lleva datos personales y la clave secreta.")
