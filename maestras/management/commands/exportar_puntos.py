from pathlib import Path
from typing import Any

from maestras.exportacion.puntos import hoja_de_puntos
from maestras.management.orden_de_exportacion import OrdenDeExportacion


class Command(OrdenDeExportacion):
    help = "Escribe los puntos de suministro en un CSV o un XLSX, con las columnas que lee «importar_puntos»."

    def ejecutar(self, **opciones: Any) -> None:
        self.exportar(Path(opciones["fichero"]), hoja_de_puntos)
        self.stdout.write(f"Puntos exportados: {self.escritas}.")
