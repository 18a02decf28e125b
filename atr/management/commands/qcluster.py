from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django_q.management.commands import qcluster

from atr.explotacion.trabajadores import atender
from atr.nucleo import apertura
from maestras.herramientas.errores import ErrorDeNegocio


class Command(qcluster.Command):
    """django-q2's own, unless it is `servir` that starts it."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--linea", type=int, help=SUPPRESS)

    def handle(self, *args: Any, **opciones: Any) -> None:
        try:
            apertura.exigir()
        except ErrorDeNegocio as error:
            raise SystemExit(str(error)) from None
        if opciones["linea"] is None:
            super().handle(*args, **opciones)
        else:
            atender(opciones["linea"])
