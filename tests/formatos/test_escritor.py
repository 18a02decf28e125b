"""The limits of the workbooks that Relevo writes."""

import io
import zipfile

import openpyxl
import pytest

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.escritor import Hoja, como_xlsx


def written(text):
    como_xlsx([Hoja("Hoja", {"id": 5, "texto": 20}, [[1, text]])], content := io.BytesIO())
    return openpyxl.load_workbook(content).active["B2"].value


def test_a_cell_is_written_whole_or_refused():
    assert written("a" * 32_767) == "a" * 32_767
    with pytest.raises(ErrorDeNegocio, match="fila 2, «texto» tiene 32768 caracteres"):
        written("a" * 32_768)


def test_a_sheet_too_large_for_a_plain_zip_is_written(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 1000)
    assert written("a" * 2000) == "a" * 2000
