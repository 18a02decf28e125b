"""Which channel brought a file of the inbox, and whose messages it may hold.

The folder says it, so the fact travels with the file through a crash, a move or a restore.
"""

from dataclasses import dataclass
from pathlib import Path

from atr.buzon import carpetas
from atr.models import Canal

PREFIJO = "canal@"
# In place of a channel's name, for what none brought.
SUELTOS = ""


@dataclass(frozen=True, slots=True)
class Procedencia:
    canal: str
    # None if the channel has been deleted since; empty if it is for all who have no other.
    agentes: list[str] | None
    # The agents that some channel names.
    con_canal: frozenset[str] = frozenset()

    def veto(self, emisor: str) -> str:
        """Why this sender's record may not enter, if it may not."""
        if self.agentes is None:
            return f"Llegó por el canal «{self.canal}», que ya no existe: no se sabe de quién podía traer mensajes."
        if self.agentes and emisor not in self.agentes:
            suyos = ", ".join(self.agentes)
            return f"El emisor es «{emisor}», y el canal «{self.canal}» solo admite mensajes de {suyos}."
        if not self.agentes and emisor in self.con_canal:
            return f"El emisor es «{emisor}», que tiene su propio canal, y el mensaje llegó por «{self.canal}»."
        return ""


def carpeta_de(canal: Canal) -> Path:
    return carpetas.ruta(carpetas.ENTRADA) / f"{PREFIJO}{canal.nombre}"


def canal_de(nombre: str) -> str:
    """`nombre` is the file's path inside the inbox."""
    carpeta, barra, _ = nombre.partition("/")
    return carpeta.removeprefix(PREFIJO) if barra and carpeta.startswith(PREFIJO) else SUELTOS


def procedencia_de(canal: str) -> Procedencia | None:
    if canal == SUELTOS:
        return None
    # A paused channel keeps its agents.
    agentes = dict(Canal.objects.values_list("nombre", "agentes"))
    return Procedencia(canal, agentes.get(canal), frozenset().union(*agentes.values()))
