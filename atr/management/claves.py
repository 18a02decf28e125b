"""Ask for a user's name and password on a terminal."""

import getpass
import sys
from collections.abc import Callable

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from maestras.herramientas.errores import ErrorDeNegocio

INTENTOS = 3


def preguntar(pregunta: str, *, secreta: bool = False) -> str:
    try:
        if secreta and sys.stdin.isatty():
            return getpass.getpass(pregunta)
        print(pregunta, end="", flush=True)
        return input()
    except EOFError:
        raise ErrorDeNegocio("\nSin respuesta: no se ha cambiado nada.") from None


def pedir_la_clave(usuario: User, avisar: Callable[[str], None]) -> str:
    for _ in range(INTENTOS):
        clave = preguntar("Contraseña: ", secreta=True)
        if clave != preguntar("Repita la contraseña: ", secreta=True):
            avisar("Las dos contraseñas no coinciden.")
        elif defectos := defectos_de(clave, usuario):
            avisar(defectos)
        else:
            return clave
    raise ErrorDeNegocio("Demasiados intentos: no se ha cambiado nada.")


def defectos_de(clave: str, usuario: User) -> str:
    try:
        validate_password(clave, usuario)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""
