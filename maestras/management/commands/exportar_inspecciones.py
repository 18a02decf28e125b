from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from maestras.exportacion.inspecciones import hoja_de_defectos, hoja_de_inspecciones
from maestras.herramientas import reloj, valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden_de_exportacion import OrdenDeExportacion
from maestras.models import Distribuidora
from maestras.registro import defectos, inspecciones


class Command(OrdenDeExportacion):
    help = "Escribe los puntos de gas a los que les toca la inspección periódica, en un CSV o un XLSX."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        cuales = parser.add_mutually_exclusive_group()
        cuales.add_argument("--hasta", metavar="FECHA", help="los que vencen hasta ese día; sin ella, hasta hoy")
        cuales.add_argument("--defectos", action="store_true", help="en su lugar, los defectos pendientes")
        parser.add_argument("--municipio", metavar="CÓDIGO", help="solo los de ese, por sus cinco cifras del INE")

    def ejecutar(self, **opciones: Any) -> None:
        if opciones["defectos"]:
            puntos, hoja = defectos.con_pendientes(), partial(hoja_de_defectos)
        else:
            anos = Distribuidora.actual().anos_entre_inspecciones
            hasta = reloj.hoy() if opciones["hasta"] is None else valores.fecha(opciones["hasta"])
            puntos, hoja = inspecciones.por_inspeccionar(hasta, anos), partial(hoja_de_inspecciones, anos=anos)
        if opciones["municipio"] is not None:
            codigo = valores.cifras(opciones["municipio"], 5)
            if (suyos := inspecciones.municipios_con_gas().get(codigo)) is None:
                raise ErrorDeNegocio(f"No hay ningún punto de gas en el municipio {codigo}.")
            puntos = puntos.filter(suyos)
        self.exportar(Path(opciones["fichero"]), partial(hoja, puntos=puntos))
        self.stdout.write(f"{'Defectos' if opciones['defectos'] else 'Puntos'} exportados: {self.escritas}.")
