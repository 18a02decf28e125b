"""The entry point of `relevo` and `manage.py`."""

import gc
import io
import os
import sys

from atr.sitio import ayuda, cuenta, entorno


def main() -> None:
    # Everything that Relevo writes holds personal data.
    os.umask(0o077)
    # A batch keeps thousands of objects alive, and the default would scan them over and over.
    gc.set_threshold(50_000, 20, 20)
    # Until the command is loaded: see `Consola`.
    gc.disable()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    argumentos = sys.argv[1:]
    if argumentos[:1] == ["version"] or "--version" in argumentos[:2]:
        print(f"Relevo {entorno.version()}")
        return
    if argumentos in ([], ["--help"], ["-h"], ["help"], ["ayuda"]):
        _sin_instalacion()
        print(ayuda.general())
        return
    if argumentos[0] == "help" or {"--help", "-h"} & set(argumentos):
        _sin_instalacion()
    # The demo goes on to a folder of its own.
    elif argumentos[0] != "demo" or "--aqui" in argumentos:
        cuenta.ser_el_dueno(entorno.carpeta_de_datos())
    ayuda.Consola(sys.argv).execute()


def _sin_instalacion() -> None:
    """Help is for anyone, whoever owns the data."""
    os.environ["RELEVO_DATOS"] = os.devnull
    os.environ.pop("DATABASE_URL", None)
