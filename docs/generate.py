"""Bring the diagrams and tables of docs/processes up to the code: `python -m docs.generate`.

A table follows a `<!-- KIND: ARGUMENTS -->` line. Where its second column is prose, that is written by hand and kept.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import django

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
    django.setup()

from atr.flujos.campo import ConCampo
from atr.nucleo import diagramas
from atr.nucleo.catalogo import codigos_de, procesos
from atr.procesos.electricidad.comun import concurrencia as electricity
from atr.procesos.gas.comun import concurrencia as gas

PAGES = Path(__file__).parent / "processes"
Table = list[list[str]]


def processes(codes: Sequence[str], old: Table) -> Table:
    """What each process declares about itself."""
    prose = {row[0]: row[1] for row in old}
    table = [["Process", "Is", "Schema", "Answer in", "Can activate by itself"]]
    for code in codes:
        model = procesos()[code]
        schema = model.MENSAJE.partition("/")[0]
        request = [f"`{schema}`", f"{model.PLAZOS.responder.dias} wd"] if model.PLAZOS.responder else ["", ""]
        alone = "Yes" if getattr(model, "ACTIVA_SOLA", False) else ""
        table.append([code, prose.get(code, model.TITULO), *request, alone])
    return table if any(row[-1] for row in table[1:]) else [row[:-1] for row in table]


def checks(codes: Sequence[str], old: Table) -> Table:
    """Each row names some rejection codes, and gets their places in the order of each process's checks."""
    declared = [procesos()[code].COMPROBACIONES for code in codes]
    titles = {rejection: rule.titulo for rules in declared for rejection, rule in rules}
    rows = [([one for one in re.findall(r"`(\w+)`", row[0]) if one in titles], row[1]) for row in old]
    named = {one for rejections, _ in rows for one in rejections}
    rows += [([one], title) for one, title in titles.items() if one not in named]
    table = [["Code", "Rejected when", *codes]]
    for rejections, prose in rows:
        if rejections:
            places = ([n for n, (one, _) in enumerate(rules, 1) if one in rejections] for rules in declared)
            table.append([_quoted(rejections), prose, *map(_ranges, places)])
    return table


def steps(arguments: Sequence[str], old: Table) -> Table:
    """The transitions that only some processes with field work have, less those of the states given."""
    codes, having = codigos_de(ConCampo), defaultdict(list)
    for code in codes:
        for arrow in diagramas.aristas(procesos()[code]):
            if not {arrow.origen, arrow.destino} & set(arguments):
                having[arrow].append(code)
    ends = defaultdict(list)
    for arrow, some in having.items():
        if rest := [code for code in codes if code not in some]:
            where = ", ".join(some) if len(some) <= len(rest) else f"All but {', '.join(rest)}"
            target = "" if arrow.destino == arrow.origen else f"`{arrow.destino}`"
            ends[arrow.nombre, where, target].append(arrow.origen)
    targets = defaultdict(list)
    for (name, where, target), sources in sorted(ends.items()):
        targets[name, _quoted(sources), where].append(target)
    rows = [[f"`{name}`", sources, ", ".join(to), where] for (name, sources, where), to in targets.items()]
    return [["Step", "From", "To", "In"], *rows]


def concurrency(arguments: Sequence[str], old: Table) -> Table:
    """A sector's, with the rows that are alike as one."""
    table = {"gas": gas, "electricity": electricity}[arguments[0]].TABLA
    words, alike = {"gana": "wins", "sigue": "both go on"}, defaultdict(list)
    for name, row in table.filas.items():
        alike[tuple(words.get(cell, f"`{cell}`") for cell in row.values())].append(name)
    rows = [[", ".join(names), *cells] for cells, names in alike.items()]
    return [["New \\ in progress", *table.columnas], *rows]


KINDS: dict[str, Callable[[Sequence[str], Table], Table]] = {
    kind.__name__: kind for kind in (processes, checks, steps, concurrency)
}
_BLOCK = re.compile(rf"(<!-- ({'|'.join(KINDS)}):([\w ]*) -->\n)((?:\|.*\n)*)")


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _ranges(numbers: Sequence[int]) -> str:
    firsts = [n for n in numbers if n - 1 not in numbers]
    lasts = [n for n in numbers if n + 1 not in numbers]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def _rewrite(block: re.Match[str]) -> str:
    old = [[cell.strip() for cell in line.strip("|").split("|")] for line in block[4].splitlines()[2:]]
    head, *rows = KINDS[block[2]](block[3].split(), old)
    lines = [f"| {' | '.join(row)} |\n" for row in (head, *rows)]
    return "".join([block[1], lines[0], "|---" * len(head) + "|\n", *lines[1:]])


def stale(folder: Path = PAGES) -> Iterator[tuple[Path, str]]:
    """The pages with a table that is out of date, each with the text that it should have."""
    for page in sorted(folder.glob("*.md")):
        text = page.read_text("utf-8")
        if (current := _BLOCK.sub(_rewrite, text)) != text:
            yield page, current


def regenerate(folder: Path = PAGES) -> None:
    diagramas.regenerar(folder)
    for page, text in stale(folder):
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    regenerate()
