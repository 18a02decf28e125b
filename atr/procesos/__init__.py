"""A folder per sector, and in it a module per CNMC process. Each registers itself when it is loaded."""

from importlib import import_module
from pkgutil import walk_packages


def cargar() -> None:
    for modulo in walk_packages(__path__, f"{__name__}."):
        import_module(modulo.name)
