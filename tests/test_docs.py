"""The docs follow the code, and their links lead somewhere."""

import re
from pathlib import Path

from atr.flujos.campo import ConCampo
from atr.nucleo.catalogo import codigos_de, procesos
from atr.nucleo.diagramas import aristas, desfasadas, maquinas, regenerar
from docs.generate import PAGES, regenerate, stale
from tests.procesos.kinds import POWER_ANNULMENTS

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
HOW = "run `python -m docs.generate`"


def marked(kind):
    """The arguments of each marker of that kind."""
    text = "".join(page.read_text("utf-8") for page in PAGES.glob("*.md"))
    return [found.split() for found in re.findall(rf"<!-- {kind}:([\w ]*) -->", text)]


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.+)$", prose(page))
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def test_the_diagrams_are_current():
    assert [page.name for page, _ in desfasadas(PAGES)] == [], HOW


def test_the_tables_are_current():
    assert [page.name for page, _ in stale()] == [], HOW


def test_every_state_machine_has_a_diagram():
    drawn = [aristas(maquinas()[name]) for name, *states in marked("diagram") if not states]
    # The table of steps has what each process with field work adds to the one that is drawn.
    others = {name: model for name, model in maquinas().items() if name not in codigos_de(ConCampo)}
    assert [name for name, model in others.items() if aristas(model) not in drawn] == []
    assert any(aristas(procesos()[code]) in drawn for code in codigos_de(ConCampo))


def test_the_states_that_the_table_of_steps_leaves_out_are_drawn():
    (left_out,) = marked("steps")
    for code in codigos_de(ConCampo):
        if reached := {arrow.destino for arrow in aristas(procesos()[code])} & set(left_out):
            assert any(name == code and reached <= set(states) for name, *states in marked("diagram")), code


def test_every_process_is_on_one_page():
    assert sorted(code for codes in marked("processes") for code in codes) == list(procesos())


def test_every_process_has_its_checks_in_a_table():
    shown = [procesos()[code].COMPROBACIONES for codes in marked("checks") for code in codes]
    assert [code for code, model in procesos().items() if model.COMPROBACIONES not in [(), *shown]] == []


def test_redrawing_replaces_the_diagram_and_nothing_else(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- diagram: A1_46 -->\n```mermaid\nstale\n```\nAfter\n```\nkept\n```\n")
    regenerar(tmp_path)
    assert page.read_text().startswith("Before\n<!-- diagram: A1_46 -->\n```mermaid\nstateDiagram-v2\n")
    assert page.read_text().endswith("rechazar_por_contenido\n```\nAfter\n```\nkept\n```\n")


def test_a_table_of_checks_keeps_its_prose_and_takes_its_codes_and_order_from_the_code(tmp_path):
    page = tmp_path / "page.md"
    rows = "| `R42`, `R00` | Too late | 9 |\n| `R01` | Gone | 1 |\n| `R41` | No target | |\n"
    page.write_text(f"<!-- checks: A1_46 -->\n| Code | When | Old |\n|---|---|---|\n{rows}\nAfter\n", "utf-8")
    regenerate(tmp_path)
    assert page.read_text("utf-8").splitlines()[1:] == [
        "| Code | Rejected when | A1_46 |",
        "|---|---|---|",
        "| `R42` | Too late | 2–3 |",
        "| `R41` | No target | 1 |",
        "| `R39` | No tiene ya otra anulación pendiente | 4 |",
        "",
        "After",
    ]


def test_every_link_leads_to_a_file_and_to_one_heading():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in MANUAL
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchors(target).count(anchor) != 1)
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_from_another_page():
    linked = {target for page in MANUAL for target, _ in links(page) if target != page}
    assert {*MANUAL[1:], *(ROOT / "docs" / "img").iterdir()} - linked == set()


def test_every_source_path_that_the_docs_name_exists():
    pattern = r"`((?:atr|maestras|reclamaciones|fixtures|tests|bench|docs)/[\w/.]*)`"
    named = {path for page in MANUAL for path in re.findall(pattern, prose(page))}
    assert named
    assert [path for path in sorted(named) if not (ROOT / path).exists()] == []


def test_the_conformance_page_gives_the_source_of_every_process_and_rule():
    text = (ROOT / "docs" / "conformance.md").read_text("utf-8")
    rows = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("| ")]
    named = {code.strip() for row in rows for code in row[0].split(",")}
    # An electricity annulment is a step of the process that it annuls.
    assert {code for code in procesos() if code not in POWER_ANNULMENTS.values()} <= named
    assert [rule for rule, source, _ in rows if not source.strip()] == []
