"""What was in a backup's outbox. The lost installation has probably delivered it, but only staff can tell."""

from pathlib import Path

from atr.buzon import carpetas
from atr.listados.esperas import RETENIDOS, retenidos


def retener(buzon: Path) -> None:
    """In a backup's mailbox, before a transport can see it."""
    for ruta in list(buzon.glob(f"{carpetas.SALIDA}/*/*")):
        (carpeta := buzon / RETENIDOS / ruta.parent.name).mkdir(parents=True, exist_ok=True)
        ruta.replace(carpeta / ruta.name)


def enviar() -> None:
    for ruta in retenidos():
        ruta.rename(carpetas.asegurar(carpetas.ruta(carpetas.SALIDA) / ruta.parent.name) / ruta.name)


def descartar() -> None:
    """The database keeps each message, and staff can still resend it."""
    for ruta in retenidos():
        ruta.unlink()
