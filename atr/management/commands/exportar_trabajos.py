from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from atr.listados import partes
from atr.models import Estado
from atr.servicios.visibilidad import de_cuadrillas_inactivas, reconexiones_de_todos
from atr.visitas import consultas, cuadrillas
from maestras.herramientas import valores
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class Command(OrdenDeExportacion):
    help = "Escribe los trabajos de campo de un día en un CSV o un XLSX."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--dia", metavar="FECHA", help="si no se indica, hoy")
        parser.add_argument("--cuadrilla", metavar="CÓDIGO", help="solo los suyos")

    def ejecutar(self, **opciones: Any) -> None:
        hoy = timezone.localdate()
        dia = hoy if opciones["dia"] is None else valores.fecha(opciones["dia"])
        del_dia = suyos = partes.del_dia(dia, hoy)
        if opciones["cuadrilla"] is not None:
            suyos = del_dia.filter(cuadrilla=cuadrillas.buscar(opciones["cuadrilla"]))
        todos = consultas.trabajos_del_dia(suyos, max(dia, hoy))
        self.exportar(Path(opciones["fichero"]), lambda formato: consultas.hoja_de_trabajos(todos))
        self.stdout.write(f"Trabajos exportados: {self.escritas}.")
        for parte in todos:
            if parte.reparo:
                self.stdout.write(f"Queda fuera {parte.solicitud}, que no se puede hacer ese día. {parte.reparo}")
        sin_nadie = del_dia.filter(reconexiones_de_todos() | de_cuadrillas_inactivas()).exclude(pk__in=suyos)
        for solicitud in sin_nadie.exclude(estado=Estado.EN_INCIDENCIA, fecha_visita=None):
            que = "la reconexión" if solicitud.reconecta else "el trabajo"
            self.stdout.write(f"Atención: {que} {solicitud} no tiene cuadrilla que vaya a ir.")
