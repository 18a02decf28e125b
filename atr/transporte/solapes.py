"""Find folders that are one. A link, a relative path or a second account can give a folder another name."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from django.db.models import Q

from atr.models import Canal
from atr.nucleo import silencio
from atr.transporte import sftp
from atr.transporte.errores import Denegado, SinConexion


def buscar(sesion: sftp.Sesion, canal: Canal) -> str:
    """Say which of its folders clashes, if one does. It leaves a hidden file in each, and sees where that shows."""
    vecinos = Canal.objects.filter(Q(servidor=canal.servidor) | Q(huella=canal.huella))
    otros = list(vecinos.exclude(pk=canal.pk).exclude(pk__in=silencio.canales_callados()))
    with ExitStack() as al_salir:
        de_salida = al_salir.enter_context(_testigo(sesion, canal.dejar))
        if sesion.existe(canal.recoger, de_salida):
            return "La carpeta en la que deja debe ser distinta de aquella de la que recoge, y son la misma."
        de_entrada = al_salir.enter_context(_testigo(sesion, canal.recoger)) if otros else b""
        for otro in otros:
            with suppress(SinConexion), sftp.abrir(otro) as suya:
                if suya.existe(otro.recoger, de_salida):
                    return f"El canal «{otro}» recoge de la carpeta en la que deja este."
                if suya.existe(otro.dejar, de_entrada):
                    return f"El canal «{otro}» deja sus ficheros en la carpeta de la que recoge este."
                if suya.existe(otro.recoger, de_entrada):
                    return f"El canal «{otro}» recoge de la misma carpeta que este."
    return ""


@contextmanager
def _testigo(sesion: sftp.Sesion, carpeta: str) -> Iterator[bytes]:
    """Where it cannot be written, it shows nowhere."""
    nombre = f".relevo-prueba-{secrets.token_hex(4)}.part".encode()
    with suppress(Denegado):
        sesion.subir(carpeta, nombre, b"")
    yield nombre
    with suppress(Denegado):
        sesion.borrar(carpeta, nombre)
