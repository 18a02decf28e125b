"""A program written against a release still finds what it imports."""

import subprocess
import sys
from importlib import import_module

import pytest

from maestras.rutas_antiguas import RUTAS


def test_a_moved_module_gives_the_very_same_objects():
    from atr.flujos.gas import DeGasConCampo
    from maestras.lectura import valores

    from atr.procesos.gas import mensajes
    from maestras.herramientas.valores import documento

    assert (DeGasConCampo, valores.documento) == (mensajes.DeGasConCampo, documento)


def test_a_name_that_left_a_module_is_still_found_there():
    from atr.nucleo.formularios import ActivarGas
    from atr.procesos.gas import formularios

    assert ActivarGas is formularios.ActivarGas


def test_a_name_that_never_existed_is_an_import_error():
    with pytest.raises(ImportError):
        from atr.flujos.gas import nada  # noqa: F401


def test_patching_an_old_path_reaches_the_code(monkeypatch):
    moved = import_module("atr.servicios.sobre_seleccion")
    monkeypatch.setattr(moved, "MAX_FILAS", 1)
    import_module("atr.servicios.en_grupo").MAX_FILAS = 3
    assert moved.MAX_FILAS == 3


def test_every_old_path_leads_to_modules_that_exist():
    # Apart, because the old names include models that this process must not gain.
    paths = sorted({path for old, new in RUTAS.items() for path in (old, *new)})
    code = f"import django, importlib; django.setup(); print(len(list(map(importlib.import_module, {paths}))))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == str(len(paths))
