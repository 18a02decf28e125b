"""Mermaid state diagrams drawn from the declared transitions, so that the docs cannot drift from the code."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from atr.models import Incidencia
from atr.nucleo.acciones import Segun, transiciones
from atr.nucleo.catalogo import procesos

# A machine's name, and then the states to which the drawing is limited, if it is.
_BLOQUE = re.compile(r"(<!-- diagram: (\w+)([\w ]*) -->\n)(?:```mermaid\n.*?```\n)?", re.DOTALL)
# With more, the labels of a top-down drawing overlap.
_ESTADOS_EN_VERTICAL = 7


class Arista(NamedTuple):
    origen: str
    nombre: str
    destino: str


def maquinas() -> dict[str, Any]:
    return {**procesos(), "incidencia": Incidencia}


def aristas(modelo: Any) -> list[Arista]:
    """A process's transitions, from the states that it can reach."""
    pasos = transiciones(modelo)
    estados = [modelo().estado]
    for estado in estados:
        siguientes = {uno for paso in pasos if paso.source == estado for uno in _destinos(paso, de_vuelta=False)}
        estados += sorted(siguientes - set(estados))
    halladas = (
        Arista(paso.source, paso.name, destino)
        for paso in pasos
        for destino in _destinos(paso, de_vuelta=True)
        if paso.source in estados and destino in estados
    )
    return sorted(halladas, key=lambda una: (estados.index(una.origen), estados.index(una.destino), una.nombre))


def _destinos(paso: Any, *, de_vuelta: bool) -> list[str]:
    if isinstance(paso.target, Segun):
        return paso.target.desde(paso.source)
    if isinstance(paso.target, str | None):
        return [paso.target or paso.source]
    # Any other with several targets only goes back to a state that it came from.
    return list(paso.target.allowed_states) if de_vuelta else []


def dibujadas(modelo: Any, estados: Collection[str] = ()) -> list[Arista]:
    """All its transitions, or those that enter or leave these states."""
    return [una for una in aristas(modelo) if not estados or una.origen in estados or una.destino in estados]


def diagrama(modelo: Any, estados: Collection[str] = ()) -> str:
    nombres = defaultdict(list)
    for arista in dibujadas(modelo, estados):
        nombres[arista.origen, arista.destino].append(arista.nombre)
    lineas = [] if estados else [f"[*] --> {modelo().estado}"]
    if not estados and len({destino for _, destino in nombres}) > _ESTADOS_EN_VERTICAL:
        lineas.insert(0, "direction LR")
    for (origen, destino), pasos in nombres.items():
        if origen == destino:
            # Mermaid draws a loop's label over its neighbours', so these steps go inside the state's box.
            lineas += [f"{origen}: {origen}", f"{origen}: {'<br>'.join(pasos)}"]
        else:
            lineas.append(f"{origen} --> {destino}: {'<br>'.join(pasos)}")
    return "```mermaid\nstateDiagram-v2\n" + "".join(f"    {linea}\n" for linea in lineas) + "```\n"


def desfasadas(carpeta: Path | str) -> Iterator[tuple[Path, str]]:
    """The pages with a `<!-- diagram: NAME -->` that is out of date, each with the text that it should have."""
    for pagina in sorted(Path(carpeta).glob("*.md")):
        texto = pagina.read_text("utf-8")
        al_dia = _BLOQUE.sub(lambda bloque: bloque[1] + diagrama(maquinas()[bloque[2]], bloque[3].split()), texto)
        if al_dia != texto:
            yield pagina, al_dia


def regenerar(carpeta: Path | str = "docs/processes") -> None:
    for pagina, texto in desfasadas(carpeta):
        pagina.write_text(texto, "utf-8")
