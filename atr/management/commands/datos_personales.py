from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from atr.nucleo.permisos import Actor
from atr.privacidad.dossier import Dossier
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.management.orden import Orden
from maestras.management.orden_de_exportacion import entero_o_nada


class Command(Orden):
    help = "Escribe un ZIP con todo lo que se conserva de una persona, y quién lo ha consultado."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("documento", metavar="DOCUMENTO", help="su NIF, NIE o pasaporte")
        parser.add_argument("fichero", type=Path, metavar="FICHERO", help="un .zip")

    def ejecutar(self, **opciones: Any) -> None:
        ruta = opciones["fichero"]
        if ruta.suffix.lower() != ".zip":
            raise ErrorDeNegocio(f"El nombre «{ruta.name}» debe terminar en .zip.")
        dossier = Dossier(opciones["documento"], actor=Actor.con_todo(self.actor))
        with entero_o_nada(ruta) as destino:
            dossier.escribir(destino)
        for titulo, filas in dossier.apartados.items():
            self.stdout.write(f"{titulo}: {len(filas)}")
        self.stdout.write(f"Escrito {ruta}.")
