"""What every management command shares: Spanish errors with no traceback, and progress on a terminal."""

import getpass
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import DatabaseError, connection
from django.utils import timezone

from maestras.errores import ErrorDeNegocio, causa_del_sistema
from maestras.models import Distribuidora

SIN_PREPARAR = "No hay ninguna instalación en {}: ejecute antes la orden «preparar», o revise RELEVO_DATOS."


class Orden(BaseCommand):
    """A subclass implements `ejecutar`, and raises `ErrorDeNegocio` to end with status 1."""

    # Django's checks import every page, which would double the start-up time.
    requires_system_checks: list[str] = []
    necesita_instalacion = True

    def ejecutar(self, **opciones: Any) -> None:
        raise NotImplementedError

    def run_from_argv(self, argv: list[str]) -> None:
        # Under cron the locale may have no accents.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        super().run_from_argv(argv)

    def handle(self, *args: Any, **opciones: Any) -> None:
        try:
            if self.necesita_instalacion:
                self._abrir_instalacion()
            self.ejecutar(**opciones)
        except ErrorDeNegocio as error:
            self._fallar(str(error))
        except DatabaseError as error:
            causa = str(error).strip().partition("\n")[0]
            self._fallar(f"La base de datos ha fallado ({causa}). Si acaba de actualizar Relevo, ejecute «preparar».")
        except OSError as error:
            self._fallar(causa_del_sistema(error))
        except KeyboardInterrupt:
            self._fallar("Interrumpido. Lo ya guardado se conserva, y se puede repetir la orden.")

    @property
    def actor(self) -> str:
        try:
            return f"consola ({getpass.getuser()})"
        except (KeyError, OSError):
            return "consola"

    @contextmanager
    def progreso(self, titulo: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Yield a function that advances a progress bar, which shows only on a terminal."""
        if not self.stdout.isatty():
            yield lambda pasos: None
            return
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

        with Progress("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()) as barra:
            tarea = barra.add_task(titulo, total=total)
            yield lambda pasos: barra.advance(tarea, pasos)

    def _abrir_instalacion(self) -> None:
        # Connecting to SQLite would leave an empty database behind.
        sin_abrir = connection.vendor == "sqlite" and connection.connection is None
        if sin_abrir and not Path(connection.settings_dict["NAME"]).exists():
            raise ErrorDeNegocio(SIN_PREPARAR.format(settings.DATOS))
        timezone.activate(Distribuidora.actual().zona)

    def _fallar(self, motivo: str) -> NoReturn:
        self.stderr.write(motivo)
        raise SystemExit(1)
