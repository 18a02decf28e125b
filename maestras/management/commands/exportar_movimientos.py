from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from maestras.exportacion.movimientos import hoja_de_movimientos, numero_de_movimiento
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class Command(OrdenDeExportacion):
    help = "Escribe, para facturación, cada cambio hecho en un punto, en un CSV o un XLSX."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--desde", metavar="N", default="0", help="solo los posteriores al número N")

    def ejecutar(self, **opciones: Any) -> None:
        desde = numero_de_movimiento(opciones["desde"])
        self.exportar(Path(opciones["fichero"]), partial(hoja_de_movimientos, desde=desde))
        ultimo = self.ultima[0] if self.ultima else desde
        self.stdout.write(f"Movimientos exportados: {self.escritas}. La próxima vez, use --desde {ultimo}.")
