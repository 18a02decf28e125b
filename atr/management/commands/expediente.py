from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from atr.privacidad.expediente import escribir_expediente
from atr.servicios.operaciones import localizar
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import citar
from maestras.management.orden import Orden
from maestras.management.orden_de_exportacion import entero_o_nada


class Command(Orden):
    help = "Guarda en un ZIP los mensajes, el historial y los adjuntos de una solicitud, con sus huellas."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("id", metavar="ID", help="PROCESO/EMISOR/REFERENCIA")
        parser.add_argument("fichero", type=Path, help="un nombre terminado en .zip")

    def ejecutar(self, **opciones: Any) -> None:
        solicitud, ruta = localizar(opciones["id"]), opciones["fichero"]
        if ruta.suffix.lower() != ".zip":
            raise ErrorDeNegocio(f"El nombre {citar(ruta.name)} debe terminar en .zip.")
        with entero_o_nada(ruta) as destino:
            escribir_expediente(solicitud, self.actor, destino)
        self.stdout.write(f"El expediente de {solicitud} está en {ruta}.")
