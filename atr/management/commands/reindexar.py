from typing import Any

from atr.explotacion import indices
from maestras.management.orden import Orden


class Command(Orden):
    help = "Rehace el índice del buscador. Solo hace falta si se han cambiado datos sin pasar por Relevo."

    def ejecutar(self, **opciones: Any) -> None:
        indices.rehacer()
        self.stdout.write("El índice del buscador está al día.")
