from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from atr.explotacion import repetibles
from atr.explotacion.copias import restaurar
from atr.explotacion.instalacion import preparar
from atr.listados import esperas
from atr.nucleo import apertura
from maestras.management.orden import Orden


class Command(Orden):
    help = "Restaura una copia en una carpeta de datos y una base de datos vacías, con SQLite o con PostgreSQL."
    necesita_instalacion = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("fichero", type=Path, metavar="FICHERO", help="el que escribió «copia»")
        parser.add_argument(
            "--numerar-desde", type=int, default=0, metavar="N", help="códigos y movimientos nuevos serán mayores que N"
        )

    def ejecutar(self, **opciones: Any) -> None:
        restaurar(opciones["fichero"], self.stderr.write, numerar_desde=opciones["numerar_desde"])
        self.stdout.write(f"Copia restaurada en {settings.DATOS}. La numeración salta, para no repetir ningún código.")
        if not apertura.esta_al_dia():
            preparar({}, actor=self.actor)
            self.stdout.write("Era de una versión anterior, y se ha puesto al día.")
        if cuantos := len(esperas.retenidos()):
            self.stdout.write(f"Ficheros que la copia tenía por entregar: {cuantos}. Esperan en buzon/retenidos.")
        for linea in repetibles.lineas():
            self.stdout.write(linea)
        self.stdout.write(
            "La instalación queda en silencio: no usa sus canales, no envía correo, y sus solicitudes en curso no "
            "avanzan solas. Si va a sustituir a la original, póngala al día, lea «reanudar --simular» y ejecute "
            "«reanudar»."
        )
