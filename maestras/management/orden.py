"""What every management command shares: Spanish errors with no traceback, and progress on a terminal."""

import argparse
import getpass
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser, OutputWrapper
from django.db import DatabaseError, Error, connection
from django.dispatch import Signal
from django.utils import timezone

from maestras.herramientas.base_de_datos import causa_de_la_base
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.models import Distribuidora

# A receiver raises ErrorDeNegocio if no command may run on these data. Argument: `admite_version_anterior`.
abriendo = Signal()
# Arguments: `actor`, the command's `nombre`, and `al_salir`, an ExitStack that closes when it ends.
ejecutando = Signal()

SIN_PREPARAR = "No hay ninguna instalación en {}: ejecute antes la orden «preparar», o revise RELEVO_DATOS."
_ARGPARSE = {
    "the following arguments are required:": "falta",
    "unrecognized arguments:": "no se conoce",
    "expected one argument": "necesita un valor",
    "invalid int value:": "no es un número entero:",
    "invalid choice:": "no vale",
    "choose from": "elija entre",
    "ambiguous option:": "opción ambigua:",
    "could match": "puede ser",
    "expected at least one argument": "necesita algún valor",
    "ignored explicit argument": "no admite el valor",
    "not allowed with": "no se admite con",
    "argument ": "",
}
_TITULOS = {"positional arguments": "Argumentos", "options": "Opciones"}


class _Ayuda(argparse.HelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, "Uso: " if prefix is None else prefix)

    def start_section(self, heading: str | None) -> None:
        super().start_section(_TITULOS.get(heading or "", heading))


class Orden(BaseCommand):
    """A subclass implements `ejecutar`, and raises `ErrorDeNegocio` to end with status 1."""

    # Django's checks import every page, which would double the start-up time.
    requires_system_checks: list[str] = []
    necesita_instalacion = True
    # Whether it can run on data that `preparar` has yet to upgrade.
    admite_version_anterior = False
    # They still work, but mean nothing to an operator.
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color"),
    }

    def ejecutar(self, **opciones: Any) -> None:
        raise NotImplementedError

    def run_from_argv(self, argv: list[str]) -> None:
        # Under cron the locale may have no accents, and a log should not lag behind the work.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
        super().run_from_argv(argv)

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, formatter_class=_Ayuda, add_help=False, **kwargs)
        parser.add_argument("-h", "--help", action="help", help="muestra esta ayuda")
        parser.error = partial(self._mal_uso, subcommand)  # type: ignore[method-assign]
        return parser

    def _mal_uso(self, orden: str, mensaje: str) -> NoReturn:
        for ingles, castellano in _ARGPARSE.items():
            mensaje = mensaje.replace(ingles, castellano)
        self._fallar(f"Orden mal escrita: {mensaje}. Vea «{orden} --help».")

    def handle(self, *args: Any, **opciones: Any) -> None:
        try:
            self._exigir_datos_enteros()
            if self.necesita_instalacion:
                self.abrir_instalacion()
            with ExitStack() as al_salir:
                nombre = type(self).__module__.rpartition(".")[2]
                ejecutando.send(sender=None, actor=self.actor, nombre=nombre, al_salir=al_salir)
                self.ejecutar(**opciones)
        except ErrorDeNegocio as error:
            self._fallar(str(error))
        except Error as error:
            self._fallar(causa_de_la_base(error))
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

        salidas = self.stdout, self.stderr
        with Progress("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()) as barra:
            tarea = barra.add_task(titulo, total=total)
            # rich has replaced the streams with ones that print above the bar.
            self.stdout, self.stderr = OutputWrapper(sys.stdout), OutputWrapper(sys.stderr)
            try:
                yield lambda pasos: barra.advance(tarea, pasos)
            finally:
                self.stdout, self.stderr = salidas

    def _exigir_datos_enteros(self) -> None:
        """Half a restore may look like an installation, and would issue its old codes again."""
        if (settings.DATOS / settings.TALLER_DE_RESTAURACION).exists():
            raise ErrorDeNegocio(
                f"Hay una restauración sin terminar en {settings.DATOS}. Si ya no está en marcha, borre esa carpeta, "
                "vacíe la base de datos si es de PostgreSQL, y repita «restaurar»."
            )

    def abrir_instalacion(self) -> None:
        # Connecting to SQLite would leave an empty database behind.
        sin_abrir = connection.vendor == "sqlite" and connection.connection is None
        if sin_abrir and not Path(connection.settings_dict["NAME"]).exists():
            raise ErrorDeNegocio(SIN_PREPARAR.format(settings.DATOS))
        abriendo.send(sender=None, admite_version_anterior=self.admite_version_anterior)
        try:
            timezone.activate(Distribuidora.actual().zona)
        except DatabaseError:
            if not self.admite_version_anterior:
                raise

    def _fallar(self, motivo: str) -> NoReturn:
        self.stderr.write(motivo)
        if settings.CUENTA_ADOPTADA and "no hay permiso" in motivo:
            self.stderr.write(
                f"La orden no se ejecuta como root, sino como «{settings.CUENTA_ADOPTADA}», dueño de los datos."
            )
        raise SystemExit(1)
