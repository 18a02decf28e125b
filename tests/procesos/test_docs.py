"""The docs of the processes follow the code."""

import re
from pathlib import Path

from atr.nucleo.diagramas import aristas, desfasadas, maquinas, regenerar

ROOT = Path(__file__).parents[2]
PAGES = ROOT / "docs" / "processes"


def test_the_diagrams_are_current():
    assert [page.name for page, _ in desfasadas(PAGES)] == [], "docs/processes/README.md says how to redraw them"


def test_every_state_machine_has_a_diagram():
    text = "".join(page.read_text("utf-8") for page in PAGES.glob("*.md"))
    drawn = [aristas(maquinas()[name]) for name in re.findall(r"<!-- diagram: (\w+) -->", text)]
    assert [name for name, model in maquinas().items() if aristas(model) not in drawn] == []


def test_redrawing_replaces_the_diagram_and_nothing_else(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- diagram: A1_46 -->\n```mermaid\nstale\n```\nAfter\n```\nkept\n```\n")
    regenerar(tmp_path)
    assert page.read_text().startswith("Before\n<!-- diagram: A1_46 -->\n```mermaid\nstateDiagram-v2\n")
    assert page.read_text().endswith("rechazar_por_contenido\n```\nAfter\n```\nkept\n```\n")


def test_every_test_that_the_conformance_page_names_exists():
    named = set(re.findall(r"`(test_\w+)`", (ROOT / "docs" / "conformance.md").read_text("utf-8")))
    source = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert named
    assert named - set(re.findall(r"def (test_\w+)", source)) == set()
