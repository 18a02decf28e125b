"""SFTP cannot say whether a sender has finished writing a file, so its content has to."""

import zipfile
from pathlib import Path

from django.conf import settings

from atr.formatos.arbol import Arbol, Incompleto
from atr.formatos.archivos import MB

_PRINCIPIO_DE_ZIP = b"PK"
# Too few to tell a format by: a byte-order mark may be all there is.
_POCOS_BYTES = 8


def esta_a_medias(ruta: Path) -> bool:
    """Whether more bytes could still make it a whole ZIP or XML."""
    tamano = ruta.stat().st_size
    with ruta.open("rb") as fichero:
        if tamano < _POCOS_BYTES:
            return True
        es_zip = fichero.read(len(_PRINCIPIO_DE_ZIP)) == _PRINCIPIO_DE_ZIP
    try:
        if es_zip:
            return not zipfile.is_zipfile(ruta)
        if tamano <= settings.MAX_MB_MENSAJE * MB:
            for _ in Arbol(ruta.read_bytes()).partes():
                pass
    except (Incompleto, zipfile.BadZipFile):
        return True
    except (OSError, MemoryError):
        raise
    except Exception:
        # Whatever else is wrong with it, the inbox will refuse it and say why.
        return False
    return False
