"""Take thousands of files in one upload."""

import io
import os
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.exceptions import TooManyFilesSent
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler

MAX_EN_MEMORIA = 1 << 20


class _Deposito(SpooledTemporaryFile[bytes]):
    """Every file of one request, end to end."""

    abiertos = 0


class _Adjunto(io.BufferedIOBase):
    """One file's stretch of the store. The last one to be closed closes it."""

    def __init__(self, deposito: _Deposito, inicio: int, tamano: int) -> None:
        self._deposito, self._inicio, self._tamano, self._posicion = deposito, inicio, tamano, 0
        deposito.abiertos += 1

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._posicion = max(0, offset + (0, self._posicion, self._tamano)[whence])
        return self._posicion

    def read(self, size: int | None = -1) -> bytes:
        if (quedan := self._tamano - self._posicion) <= 0:
            return b""
        self._deposito.seek(self._inicio + self._posicion)
        leido = self._deposito.read(quedan if size is None or size < 0 else min(size, quedan))
        self._posicion += len(leido)
        return leido

    read1 = read

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._deposito.abiertos -= 1
            if not self._deposito.abiertos:
                self._deposito.close()


class Receptor(FileUploadHandler):
    """Django's own handlers hold one descriptor per file of a large upload, and a process has about a thousand."""

    _deposito: _Deposito

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        peticion: Any = self.request
        if hasattr(peticion, "user") and not peticion.user.is_authenticated:
            raise TooManyFilesSent("Un visitante sin sesión no puede enviar ficheros.")
        super().new_file(*args, **kwargs)
        if not hasattr(self, "_deposito"):
            self._deposito = _Deposito(MAX_EN_MEMORIA)
        self._inicio = self._deposito.tell()

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        try:
            self._deposito.write(raw_data)
            self._deposito.flush()
        except OSError:
            # On a full disk, give the space back now.
            with suppress(OSError):
                self._deposito.close()
            raise

    def file_complete(self, file_size: int) -> UploadedFile:
        adjunto: Any = _Adjunto(self._deposito, self._inicio, file_size)
        return UploadedFile(adjunto, self.file_name, self.content_type, file_size, self.charset)
