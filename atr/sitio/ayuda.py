"""The list of commands, in Spanish. Django's own still run, and are left out of it."""

import gc
import shutil
import textwrap
from difflib import get_close_matches

import django
from django.conf import settings
from django.core.management import BaseCommand, ManagementUtility, get_commands, load_command_class

from atr.sitio import entorno

_PROPIAS = ("maestras", "atr", "reclamaciones")
# In the order in which an operator meets them. Any other goes with the daily work.
_GRUPOS = {
    "Puesta en marcha": (
        *(
            "demo",
            "preparar",
            "importar_agentes",
            "importar_puntos",
            "importar_cuadrillas",
            "createsuperuser",
            "canal",
            "servir",
        ),
    ),
    "Trabajo diario": (),
    "Mantenimiento": ("diagnosticar", "copia", "restaurar", "reanudar", "changepassword", "axes_reset_username"),
}
_INTERNAS = ("qcluster",)


class Consola(ManagementUtility):
    def fetch_command(self, subcommand: str) -> BaseCommand:
        if subcommand not in get_commands() and settings.configured:
            parecidas = get_close_matches(subcommand, _ordenes(), n=1)
            sugerencia = f" ¿Quería decir «{parecidas[0]}»?" if parecidas else ""
            raise SystemExit(f"No existe la orden «{subcommand}».{sugerencia} Vea «{self.prog_name} --help».")
        orden = super().fetch_command(subcommand)
        # What start-up has loaded stays, so no collection need look at it.
        gc.freeze()
        gc.enable()
        return orden


def general() -> str:
    django.setup()
    programa, ordenes = ManagementUtility().prog_name, _ordenes()
    sueltas = sorted(set(ordenes).difference(*_GRUPOS.values()))
    ancho, margen = max(60, shutil.get_terminal_size().columns - 1), max(map(len, ordenes)) + 4
    lineas = [f"Relevo {entorno.version()}", "", f"Uso: {programa} ORDEN [opciones]"]
    for titulo, nombres in _GRUPOS.items():
        lineas += ["", f"{titulo}:"]
        for nombre in filter(ordenes.__contains__, nombres or sueltas):
            texto = load_command_class(ordenes[nombre], nombre).help
            sangrias = {"initial_indent": f"  {nombre}".ljust(margen), "subsequent_indent": " " * margen}
            lineas.append(textwrap.fill(texto, ancho, **sangrias))  # type: ignore[arg-type]
    lineas += ["", f"«{programa} ORDEN --help» explica cada una. RELEVO_DATOS indica la carpeta de datos."]
    return "\n".join(lineas)


def _ordenes() -> dict[str, str]:
    return {nombre: app for nombre, app in get_commands().items() if app in _PROPIAS and nombre not in _INTERNAS}
