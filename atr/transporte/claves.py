"""A channel's private key. It is stored encrypted, so that a dump of the database alone does not give it away."""

import base64
from typing import Any

from django.utils.crypto import salted_hmac

from atr.models import Canal
from atr.transporte.errores import SinConexion
from maestras.herramientas.decodificacion import a_utf8
from maestras.herramientas.errores import ErrorDeNegocio

MAX_BYTES = 64 << 10


def poner_clave(canal: Canal, contenido: bytes) -> None:
    """From a key file, in OpenSSH's format or PEM."""
    import asyncssh

    try:
        # It may have been through a Windows editor or an e-mail.
        contenido = b"".join(linea.strip() + b"\n" for linea in a_utf8(contenido).splitlines() if linea.strip())
        clave = asyncssh.import_private_key(contenido)
    except (ErrorDeNegocio, ValueError, IndexError, OverflowError, TypeError) as error:
        raise ErrorDeNegocio(_por_que_no_sirve(contenido, error)) from None
    clave.set_comment(None)
    canal.clave_publica = clave.export_public_key().decode().strip()
    canal.clave_cifrada = _cifrador().encrypt(clave.export_private_key()).decode()


def clave_de(canal: Canal) -> bytes:
    from cryptography.fernet import InvalidToken

    try:
        return bytes(_cifrador().decrypt(canal.clave_cifrada))
    except InvalidToken:
        raise SinConexion(
            "Su clave privada se guardó con otra clave secreta de la instalación: vuelva a cargarla."
        ) from None


def _cifrador() -> Any:
    from cryptography.fernet import Fernet

    return Fernet(base64.urlsafe_b64encode(salted_hmac("relevo.canal", "", algorithm="sha256").digest()))


def _por_que_no_sirve(contenido: bytes, error: Exception) -> str:
    if b"PuTTY-User-Key-File" in contenido[:40]:
        return "Es una clave de PuTTY: expórtela con PuTTYgen en el formato de OpenSSH."
    if contenido.lstrip().startswith((b"ssh-", b"ecdsa-")) or b"PUBLIC KEY" in contenido[:60]:
        return "Es la clave pública. Hace falta la privada, que suele llamarse igual sin «.pub»."
    if "passphrase" in str(error).lower():
        return "La clave está protegida con una frase de paso: quítesela a una copia con «ssh-keygen -p»."
    return "No es una clave privada en el formato de OpenSSH o PEM, o está incompleta."
