import os
import sys
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from atr.management import claves
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden

CLAVE = "DJANGO_SUPERUSER_PASSWORD"


class Command(Orden):
    """Django's options and variables. Its command asks in English, and exits with 0 if it has no terminal."""

    help = "Crea el primer usuario, que puede hacerlo todo. Los demás se crean en la web."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--username", "--usuario", metavar="NOMBRE", help="con el que entrará")
        parser.add_argument("--email", "--correo", metavar="DIRECCIÓN", help="su correo; no hace falta")
        parser.add_argument(
            *("--noinput", "--no-input", "--sin-preguntar"),
            action="store_false",
            dest="interactive",
            help=f"no pregunta nada: toma la contraseña de la variable {CLAVE}",
        )
        parser.add_argument("--database", help=SUPPRESS)

    def ejecutar(self, **opciones: Any) -> None:
        usuario = self._preguntando(opciones) if opciones["interactive"] else self._sin_preguntar(opciones)
        usuario.save()
        self.stdout.write(f"Usuario «{usuario}» creado.")

    def _preguntando(self, opciones: dict[str, Any]) -> User:
        if not sys.stdin.isatty():
            raise ErrorDeNegocio(f"No hay terminal: indique --usuario y --sin-preguntar, con la contraseña en {CLAVE}.")
        usuario = _nuevo(opciones["username"] or claves.preguntar("Nombre de usuario: "), opciones["email"] or "")
        usuario.set_password(claves.pedir_la_clave(usuario, self.stderr.write))
        return usuario

    def _sin_preguntar(self, opciones: dict[str, Any]) -> User:
        usuario = _nuevo(
            opciones["username"] or os.environ.get("DJANGO_SUPERUSER_USERNAME", ""),
            opciones["email"] or os.environ.get("DJANGO_SUPERUSER_EMAIL", ""),
        )
        clave = os.environ.get(CLAVE) or None
        usuario.set_password(clave)
        if clave is None:
            self.stderr.write(f"Sin {CLAVE}, no podrá entrar hasta que le dé una contraseña con «changepassword».")
        elif defectos := claves.defectos_de(clave, usuario):
            self.stderr.write(f"{defectos} Cámbiela con «changepassword».")
        return usuario


def _nuevo(nombre: str, correo: str) -> User:
    if not nombre.strip():
        raise ErrorDeNegocio("Falta el nombre de usuario (--usuario).")
    usuario = User(username=User.normalize_username(nombre.strip()), email=correo, is_staff=True, is_superuser=True)
    try:
        usuario.full_clean(exclude=["password"])
    except ValidationError as error:
        raise ErrorDeNegocio(f"No se ha creado «{nombre}». {' '.join(error.messages)}") from None
    return usuario
