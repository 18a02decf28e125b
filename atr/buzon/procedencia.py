"""Which channel brought a file of the inbox, and whose messages it may hold.

The folder says it, so the fact travels with the file through a crash, a move or a restore.
"""

from dataclasses import dataclass
from pathlib import Path

from atr.buzon import carpetas
from atr.models import Canal

_PREFIJO = "canal@"


@dataclass(frozen=True, slots=True)
class Procedencia:
    canal: str
    # None if the channel has been deleted since; empty if it is for everyone.
    agentes: list[str] | None

    def veto(self, emisor: str) -> str:
        """Why this sender's record may not enter, if it may not."""
        if self.agentes is None:
            return f"Llegó por el canal «{self.canal}», que ya no existe: no se sabe de quién podía traer mensajes."
        if not self.agentes or emisor in self.agentes:
            return ""
        return f"El emisor es «{emisor}», y el canal «{self.canal}» solo admite mensajes de {', '.join(self.agentes)}."


def carpeta_de(canal: Canal) -> Path:
    return carpetas.ruta(carpetas.ENTRADA) / f"{_PREFIJO}{canal.nombre}"


def procedencia_de(nombre: str) -> Procedencia | None:
    """`nombre` is the file's path inside the inbox."""
    carpeta, barra, _ = nombre.partition("/")
    if not (barra and carpeta.startswith(_PREFIJO)):
        return None
    canal = carpeta.removeprefix(_PREFIJO)
    return Procedencia(canal, Canal.objects.filter(nombre=canal).values_list("agentes", flat=True).first())
