"""What the two import commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import texto_limpio
from maestras.importacion.comun import Resumen
from maestras.management.orden import Orden


class OrdenDeImportacion(Orden):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("fichero", type=Path, help="tabla en CSV o XLSX")

    def importar(self, fichero: Path, nombre: str, avanzar: Callable[[int], None]) -> Resumen:
        raise NotImplementedError

    def ejecutar(self, **opciones: Any) -> None:
        self.opciones = opciones
        fichero = Path(opciones["fichero"])
        nombre = texto_limpio(fichero.name)
        with self.progreso(f"Filas de {nombre}") as avanzar:
            resumen = self.importar(fichero, nombre, avanzar)
        for linea in (*resumen.avisos, str(resumen)):
            self.stdout.write(linea)
        if simulada := opciones.get("simular"):
            self.stdout.write("Es una simulación: no se ha guardado nada.")
        if resumen.rechazados:
            resto = "se cargarían" if simulada else "ya están cargadas"
            forzar = (
                " Con --forzar entran también las que deshacen un cambio o quitan una protección."
                if resumen.desfasados
                else ""
            )
            raise ErrorDeNegocio(f"Corrija las filas rechazadas y repita la orden: las demás {resto}.{forzar}")
