from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import texto_limpio
from maestras.importacion.lecturas import importar_lecturas
from maestras.management.orden import Orden


class Command(Orden):
    help = "Añade lecturas de contador desde un CSV o un XLSX. Cargar dos veces el mismo fichero no cambia nada."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("fichero", type=Path, help="tabla en CSV o XLSX")
        parser.add_argument("--simular", action="store_true", help="dice qué haría, sin guardar nada")

    def ejecutar(self, **opciones: Any) -> None:
        fichero, simular = Path(opciones["fichero"]), opciones["simular"]
        nombre = texto_limpio(fichero.name)
        with self.progreso(f"Filas de {nombre}") as avanzar:
            resumen = importar_lecturas(
                fichero,
                nombre=nombre,
                actor=self.actor,
                hoy=timezone.localdate(),
                al_rechazar=self.stderr.write,
                avanzar=avanzar,
                simular=simular,
            )
        for linea in (*resumen.avisos, str(resumen), *(["Es una simulación: no se ha guardado nada."] * simular)):
            self.stdout.write(linea)
        if resumen.rechazados:
            demas = "." if simular else ": las demás ya están cargadas."
            raise ErrorDeNegocio(f"Corrija las filas rechazadas y repita la orden{demas}")
