"""What the two export commands share."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

from django.core.management.base import CommandParser
from django.utils import timezone

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja, como_csv, como_xlsx
from maestras.herramientas.valores import citar
from maestras.management.orden import Orden


@contextmanager
def entero_o_nada(ruta: Path) -> Iterator[IO[bytes]]:
    """Whoever collects the file never finds half of it, and a failure leaves the earlier one."""
    provisional = ruta.with_name(f".{uuid4().hex}.tmp")
    try:
        with provisional.open("xb") as fichero:
            if ruta.is_file():
                provisional.chmod(ruta.stat().st_mode)
            yield fichero
            fichero.flush()
            os.fsync(fichero.fileno())
        provisional.replace(ruta)
    except OSError as error:
        if error.filename == str(provisional):
            error.filename = str(ruta if ruta.parent.is_dir() else ruta.parent)
        raise
    finally:
        if provisional.exists():
            provisional.unlink()


class OrdenDeExportacion(Orden):
    escritas = 0
    ultima: Sequence[Any] | None = None

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("fichero", type=Path, help="su extensión, .csv o .xlsx, decide el formato")

    def exportar(self, ruta: Path, preparar: Callable[[str], Hoja], total: int | None = None) -> None:
        if (formato := ruta.suffix.lower()[1:]) not in ("csv", "xlsx"):
            raise ErrorDeNegocio(f"El nombre {citar(ruta.name)} debe terminar en .csv o en .xlsx.")
        hoja = preparar(formato)
        with self.progreso(hoja.titulo, total) as avanzar, entero_o_nada(ruta) as destino:
            hoja = replace(hoja, filas=self._contando(hoja, avanzar))
            if formato == "xlsx":
                como_xlsx([hoja], destino)
            else:
                destino.writelines(como_csv(hoja, timezone.get_current_timezone()))

    def _contando(self, hoja: Hoja, avanzar: Callable[[int], None]) -> Iterator[Sequence[Any]]:
        for fila in hoja.filas:
            self.escritas, self.ultima = self.escritas + 1, fila
            avanzar(1)
            yield fila
