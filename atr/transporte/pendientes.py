"""Which files of the outbox a channel has to deliver, and which messages each carries."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from atr.buzon import carpetas
from atr.buzon.procedencia import procedencia_de
from atr.models import Canal, Mensaje

# As Mensaje.nombre_propio makes it.
_NOMBRE = re.compile(r"[0-9]{14}_([0-9]{10,18})_\w+?(?:_r([0-9]{1,5}))?\.xml", re.ASCII)


@dataclass(frozen=True, slots=True, order=True)
class Saliente:
    """Sorts in the order of sending. `numero` is that of its first message."""

    numero: int
    reenvio: int
    nombre: str
    agente: str

    @classmethod
    def de(cls, agente: str, nombre: str) -> "Saliente | None":
        partes = _NOMBRE.fullmatch(nombre)
        return cls(int(partes[1]), int(partes[2] or 0), nombre, agente) if partes else None

    @property
    def ruta(self) -> Path:
        return carpetas.ruta(carpetas.SALIDA) / self.agente / self.nombre

    def mensajes(self) -> list[Mensaje]:
        """Less those that have been resent since, which travel in another file."""
        ligeros = Mensaje.objects.select_related("envio").defer("xml", "envio__contenido")
        primero = ligeros.filter(pk=self.numero).first()
        if primero and not primero.envio and primero.nombre == self.nombre:
            return [primero]
        return list(ligeros.filter(pk__gte=self.numero, envio__nombre=self.nombre))


def sirve_a(canal: Canal) -> Callable[[str], bool]:
    suya, provisionales = procedencia_de(canal.nombre), canal.provisionales
    return lambda agente: (
        suya is not None and not suya.veto(agente) and (provisionales is None or agente in provisionales)
    )


def por_entregar(canal: Canal) -> list[Saliente]:
    """A folder that is being written to may list a file and miss the one before it, hence two passes."""
    if not (vistos := _listar(canal)):
        return []
    ultimo = max(vistos)
    return sorted(saliente for saliente in _listar(canal) if saliente <= ultimo)


def _listar(canal: Canal) -> list[Saliente]:
    es_suyo, salientes = sirve_a(canal), []
    for carpeta in carpetas.ruta(carpetas.SALIDA).glob("*/"):
        # Whoever writes to the mailbox must not be able to make Relevo send its other files: no link is followed.
        if es_suyo(carpeta.name) and carpeta.is_dir() and not carpeta.is_symlink():
            with os.scandir(carpeta) as entradas:
                nombres = [entrada.name for entrada in entradas if entrada.is_file(follow_symlinks=False)]
            salientes += [saliente for nombre in nombres if (saliente := Saliente.de(carpeta.name, nombre))]
    return salientes
