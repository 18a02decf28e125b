"""One module per CNMC process. Each registers itself, so adding one edits nothing else."""

from importlib import import_module
from pkgutil import iter_modules


def cargar() -> None:
    for modulo in iter_modules(__path__):
        import_module(f"{__name__}.{modulo.name}")
