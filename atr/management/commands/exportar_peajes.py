from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from atr.informes import peajes
from atr.informes.censo import inexacto
from maestras.herramientas import reloj, valores
from maestras.herramientas.hojas.escritor import Hoja
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class Command(OrdenDeExportacion):
    help = "Escribe los puntos de gas cuyo consumo real se sale de su peaje, con el adecuado, para «importar_puntos»."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--dia", metavar="FECHA", help="sin ella, hoy")

    def ejecutar(self, **opciones: Any) -> None:
        dia = reloj.hoy() if opciones["dia"] is None else valores.fecha(opciones["dia"])

        def revisar(formato: str) -> Hoja:
            with self.progreso("Contratos de gas", peajes.contratos_de_gas(dia)) as avanzar:
                revision = peajes.revisar(dia, avanzar)
            for resultado, titulo in peajes.Resultado.choices:
                self.stdout.write(f"{titulo}: {sum(n for _, suyo, n in revision.cuentas if suyo == resultado)}.")
            return peajes.hoja(peajes.detras(revision, peajes.FUERA))

        self.exportar(Path(opciones["fichero"]), revisar)
        self.stdout.write(f"Puntos exportados: {self.escritas}.")
        if aviso := inexacto(dia):
            self.stdout.write(aviso)
