"""Back up a running installation, and restore it on either database."""

from atr.explotacion.copias.archivo import BASE, CLAVE
from atr.explotacion.copias.copia import SEGUNDOS_DE_ESPERA, copiar
from atr.explotacion.copias.restauracion import restaurar

__all__ = ["BASE", "CLAVE", "SEGUNDOS_DE_ESPERA", "copiar", "restaurar"]
