from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from atr.buzon import carpetas
from atr.explotacion.copias import restaurar
from atr.explotacion.instalacion import preparar
from atr.models import Canal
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
        antigua = restaurar(opciones["fichero"], self.stderr.write, numerar_desde=opciones["numerar_desde"])
        self.stdout.write(f"Copia restaurada en {settings.DATOS}. La numeración salta, para no repetir ningún código.")
        if antigua:
            preparar({}, actor=self.actor)
            self.stdout.write("Era de una versión anterior, y se ha puesto al día.")
        if en_salida := sum(1 for _ in carpetas.ruta(carpetas.SALIDA).glob("*/*")):
            self.stdout.write(
                f"Ficheros en buzon/salida: {en_salida}. Antes de arrancar, borre los que ya se entregaron: "
                "si no, saldrán otra vez."
            )
        if canales := ", ".join(map(str, Canal.objects.filter(activo=True))):
            self.stdout.write(
                f"La primera ronda usará los canales SFTP: {canales}. Si esto es un ensayo, "
                "deténgalos antes con «canal NOMBRE --pausar», o se llevará solicitudes de verdad."
            )
