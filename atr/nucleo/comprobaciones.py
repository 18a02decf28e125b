"""Run a process's content checks in order, and keep the record of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from maestras.herramientas.errores import FaltaDato
from maestras.tablas.codigos import HUECO

SUPERADA, FALLIDA, NO_APLICA, SIN_DATO = "superada", "fallida", "no_aplica", "sin_dato"
_SIN_VALOR = "(no se indica)"


class Fallo:
    """A failed check whose official description has gaps, with the values that fill them."""

    def __init__(self, *valores: str) -> None:
        self.valores = valores


# True if the request passes, and None if the rule does not apply to it.
Veredicto = bool | Fallo | None
# For each: its code, what was checked, and the outcome.
Comprobaciones = Sequence[Sequence[str]]


@dataclass(frozen=True, slots=True)
class Regla:
    titulo: str
    evaluar: Callable[[Any, Any], Veredicto]


def regla(titulo: str) -> Callable[[Callable[[Any, Any], Veredicto]], Regla]:
    return lambda evaluar: Regla(titulo, evaluar)


@dataclass(frozen=True, slots=True)
class Motivo:
    """A rejection code, with the values for its description."""

    codigo: str
    valores: tuple[str, ...] = ()

    def describir(self, etiqueta: str) -> str:
        valores = iter(self.valores)
        descripcion = HUECO.sub(lambda hueco: next(valores, _SIN_VALOR), etiqueta or self.codigo)
        return descripcion.removesuffix(f": {_SIN_VALOR}")


@dataclass(slots=True)
class Examen:
    comprobaciones: Comprobaciones = ()
    motivos: list[Motivo] = field(default_factory=list)
    # Why some check could not run. A request that fails no other must wait for staff.
    carencia: str = ""


def examinar(solicitud: Any, t: Any, reglas: Sequence[tuple[str, Regla]], *, todas: bool) -> Examen:
    examen, hechas = Examen(), []
    for codigo, una in reglas:
        try:
            veredicto = una.evaluar(solicitud, t)
        except FaltaDato as falta:
            examen.carencia = examen.carencia or str(falta)
            hechas.append((codigo, una.titulo, SIN_DATO))
            continue
        if veredicto is None or veredicto is True:
            hechas.append((codigo, una.titulo, SUPERADA if veredicto else NO_APLICA))
            continue
        hechas.append((codigo, una.titulo, FALLIDA))
        if (motivo := Motivo(codigo, veredicto.valores if isinstance(veredicto, Fallo) else ())) not in examen.motivos:
            examen.motivos.append(motivo)
        if not todas:
            break
    examen.comprobaciones = _compartidas(tuple(hechas))
    return examen


@lru_cache(maxsize=256)
def _compartidas(comprobaciones: Comprobaciones) -> Comprobaciones:
    """One object for equal outcomes, which a batch then turns into JSON once."""
    return comprobaciones
