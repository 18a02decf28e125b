from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from atr.informes.censo import Censo, hoja_de_apuntes, inexacto
from maestras.herramientas import reloj, valores
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class Command(OrdenDeExportacion):
    help = "Escribe los contratos en vigor al final de un día, por comercializador, peaje o tarifa y municipio."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--dia", metavar="FECHA", help="sin ella, hoy")
        parser.add_argument(
            "--correcciones", action="store_true", help="en su lugar, lo anotado después con efecto hasta ese día"
        )

    def ejecutar(self, **opciones: Any) -> None:
        dia = reloj.hoy() if opciones["dia"] is None else valores.fecha(opciones["dia"])
        censo = Censo(dia, dia)
        correcciones = censo.correcciones().order_by("pk")
        hoja = hoja_de_apuntes(correcciones) if opciones["correcciones"] else censo.hoja()
        self.exportar(Path(opciones["fichero"]), lambda formato: hoja)
        self.stdout.write(f"Filas exportadas: {self.escritas}.")
        if not opciones["correcciones"] and (cuantas := correcciones.count()):
            self.stdout.write(f"Cambios anotados después con efecto hasta ese día: {cuantas}. Los da --correcciones.")
        if aviso := inexacto(dia):
            self.stdout.write(aviso)
