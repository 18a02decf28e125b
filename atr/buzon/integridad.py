"""Neither a folder nor SFTP can say whether a sender has finished writing a file, so its content has to."""

import re
import struct
from pathlib import Path
from typing import IO

from django.conf import settings

from atr.formatos.arbol import Arbol, Incompleto
from atr.formatos.archivos import MB

# Too few to tell a format by: a byte-order mark may be all there is.
_POCOS_BYTES = 8
_PRINCIPIO_DE_ZIP, _FIN_DE_ZIP, _FIN_DE_ZIP64 = b"PK", b"PK\x05\x06", b"PK\x06\x07"
# A ZIP's last record gives the size and place of its index, and ZIP64's comes just before it.
_FINAL, _FINAL64 = struct.Struct("<12xIIH"), struct.Struct("<4s4xQ4x")
_BYTES_DE_COLA = 70_000
_REGISTRO64 = 56
_CIERRE = re.compile(rb"</(\w+:)?(sctdapplication|Mensaje\w+)>\s*\Z")
_BYTES_DE_CIERRE = 100


def cierra_un_mensaje(ruta: Path, tamano: int) -> bool:
    """Whether it ends as a message does, which spares parsing it twice."""
    with ruta.open("rb", buffering=0) as fichero:
        fichero.seek(max(0, tamano - _BYTES_DE_CIERRE))
        return bool(_CIERRE.search(fichero.read(_BYTES_DE_CIERRE)))


def esta_a_medias(ruta: Path) -> bool:
    """Whether more bytes could still make it a whole ZIP or XML."""
    if (tamano := ruta.stat().st_size) < _POCOS_BYTES:
        return True
    with ruta.open("rb") as fichero:
        if fichero.read(len(_PRINCIPIO_DE_ZIP)) == _PRINCIPIO_DE_ZIP:
            return not _tiene_su_final(fichero, tamano)
    try:
        if tamano <= settings.MAX_MB_MENSAJE * MB:
            for _ in Arbol(ruta.read_bytes()).partes():
                pass
    except Incompleto:
        return True
    except (OSError, MemoryError):
        raise
    except Exception:
        # Whatever else is wrong with it, the inbox will refuse it and say why.
        return False
    return False


def _tiene_su_final(fichero: IO[bytes], tamano: int) -> bool:
    """`zipfile.is_zipfile` would take the end of an inner ZIP for it."""
    inicio = fichero.seek(max(0, tamano - _BYTES_DE_COLA))
    cola = fichero.read()
    posicion = cola.rfind(_FIN_DE_ZIP)
    if posicion < _FINAL64.size or posicion + _FINAL.size > len(cola):
        return False
    indice, desde, comentario = _FINAL.unpack_from(cola, posicion)
    firma, desde64 = _FINAL64.unpack_from(cola, posicion - _FINAL64.size)
    if firma == _FIN_DE_ZIP64:
        en_su_sitio = desde64 + _REGISTRO64 + _FINAL64.size == inicio + posicion
    else:
        en_su_sitio = desde + indice == inicio + posicion
    return bool(en_su_sitio and posicion + _FINAL.size + comentario <= len(cola))
