from argparse import ArgumentParser
from typing import Any

from axes.utils import reset

from maestras.management.orden import Orden


class Command(Orden):
    """In place of axes' own, which answers only in English and does not check the installation first."""

    help = "Desbloquea a un usuario que ha fallado demasiadas veces su contraseña."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="+", metavar="USUARIO", help="su nombre de usuario")

    def ejecutar(self, **opciones: Any) -> None:
        for nombre in opciones["username"]:
            self.stdout.write(f"«{nombre}» {'ya puede entrar' if reset(username=nombre) else 'no estaba bloqueado'}.")
