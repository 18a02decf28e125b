"""What the exports of a period share."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from atr.informes.definicion import Criterio, aviso_de_exactitud, exigir_periodo
from atr.nucleo.fechas import dia
from maestras.herramientas import reloj, valores
from maestras.herramientas.hojas.escritor import Hoja
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class OrdenDeInforme(OrdenDeExportacion):
    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--desde", metavar="FECHA", required=True, help="las solicitudes recibidas desde ese día")
        parser.add_argument("--hasta", metavar="FECHA", required=True, help="y hasta ese, incluido")
        parser.add_argument("--al", metavar="FECHA", help="como estaban al acabar ese día; sin ella, como están")

    @abstractmethod
    def hoja(self, criterio: Criterio) -> Hoja: ...

    @abstractmethod
    def cuantas(self, criterio: Criterio) -> int:
        """Its rows, for the progress bar."""

    def ejecutar(self, **opciones: Any) -> None:
        hoy = reloj.hoy()
        al = hoy if opciones["al"] is None else valores.fecha(opciones["al"])
        criterio = Criterio(valores.fecha(opciones["desde"]), valores.fecha(opciones["hasta"]), al)
        exigir_periodo(criterio.desde, criterio.hasta, al, hoy)
        total = self.cuantas(criterio) if self.stdout.isatty() else None
        self.exportar(Path(opciones["fichero"]), lambda formato: self.hoja(criterio), total)
        self.stdout.write(f"Filas exportadas, a {dia(al)}: {self.escritas}.")
        if aviso := aviso_de_exactitud(al):
            self.stdout.write(aviso)
