from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from maestras.management.orden_de_exportacion import OrdenDeExportacion
from reclamaciones.compensaciones import hoja_de_compensaciones


class Command(OrdenDeExportacion):
    help = "Escribe en un CSV o un XLSX las compensaciones de las reclamaciones cerradas, para pagarlas."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--pendientes", action="store_true", help="solo las que no constan como pagadas")

    def ejecutar(self, **opciones: Any) -> None:
        self.exportar(Path(opciones["fichero"]), lambda _: hoja_de_compensaciones(pendientes=opciones["pendientes"]))
        self.stdout.write(f"Compensaciones exportadas: {self.escritas}.")
