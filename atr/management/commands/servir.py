from argparse import ArgumentParser
from typing import Any

from django.contrib.auth import get_user_model

from atr.explotacion.servidor import servir
from maestras.management.orden import Orden


class Command(Orden):
    help = "Arranca el servidor web y la cola de tareas, que también atiende el buzón y los plazos."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="dirección en la que escucha (127.0.0.1)")
        parser.add_argument("--puerto", type=int, default=8000, help="puerto en el que escucha (8000)")
        parser.add_argument("--sin-web", action="store_true", help="solo la cola de tareas y las rondas")

    def ejecutar(self, **opciones: Any) -> None:
        if opciones["sin_web"]:
            servir(opciones["host"], opciones["puerto"], self._anunciar_sin_web, con_web=False)
            return
        if not get_user_model().objects.exists():
            self.stdout.write("Todavía no hay usuarios: cree el primero con la orden «createsuperuser».")
        servir(opciones["host"], opciones["puerto"], self._anunciar)

    def _anunciar(self, direccion: str) -> None:
        self.stdout.write(f"Relevo está en {direccion} (Ctrl+C para parar)")

    def _anunciar_sin_web(self, direccion: str) -> None:
        self.stdout.write("Relevo está en marcha, sin web (Ctrl+C para parar)")
