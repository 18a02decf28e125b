"""What a ZIP archive must pass before zipfile may open it, be it of messages or a workbook."""

import zipfile
from typing import IO

from django.conf import settings

FIRMAS_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# zipfile inflates the other methods without a bound on each read.
METODOS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_BYTES_DE_INDICE_POR_ENTRADA = 400


def excede_las_entradas(fichero: IO[bytes]) -> bool:
    """zipfile loads the whole index on opening, so its size is checked first."""
    final = zipfile._EndRecData(fichero)  # type: ignore[attr-defined]
    if final is None:
        raise zipfile.BadZipFile
    entradas, indice = final[zipfile._ECD_ENTRIES_TOTAL], final[zipfile._ECD_SIZE]  # type: ignore[attr-defined]
    if indice > fichero.seek(0, 2):
        raise zipfile.BadZipFile
    maximo = settings.MAX_ENTRADAS_ARCHIVO
    return bool(entradas > maximo or indice > maximo * _BYTES_DE_INDICE_POR_ENTRADA)
