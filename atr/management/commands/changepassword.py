import getpass
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.contrib.auth.models import User

from atr.management import claves
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden


class Command(Orden):
    """In place of Django's, whose prompts and errors have no translation."""

    help = "Da una contraseña nueva a un usuario."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="?", metavar="USUARIO", help="por defecto, el del sistema")
        parser.add_argument("--database", help=SUPPRESS)

    def ejecutar(self, **opciones: Any) -> None:
        nombre = opciones["username"] or getpass.getuser()
        if (usuario := User.objects.filter(username=nombre).first()) is None:
            raise ErrorDeNegocio(f"No existe el usuario «{nombre}».")
        usuario.set_password(claves.pedir_la_clave(usuario, self.stderr.write))
        usuario.save(update_fields=["password"])
        self.stdout.write(f"Contraseña de «{usuario}» cambiada.")
