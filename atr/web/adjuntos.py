"""Take thousands of files in one upload."""

from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.exceptions import TooManyFilesSent
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler

MAX_EN_MEMORIA = 64 * 1024


class Receptor(FileUploadHandler):
    """Django's own handlers hold one descriptor per file of a large upload, and a process has about a thousand."""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        peticion: Any = self.request
        if hasattr(peticion, "user") and not peticion.user.is_authenticated:
            raise TooManyFilesSent("Un visitante sin sesión no puede enviar ficheros.")
        super().new_file(*args, **kwargs)
        # The request closes it.
        self.temporal: Any = SpooledTemporaryFile(MAX_EN_MEMORIA)  # noqa: SIM115

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.temporal.write(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile:
        self.temporal.seek(0)
        return UploadedFile(self.temporal, self.file_name, self.content_type, file_size, self.charset)
