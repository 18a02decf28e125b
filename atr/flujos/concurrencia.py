"""A sector's table of what a new request meets when another is in progress on its point.

A request names its row (`fila_de_concurrencia`) and its column (`columna_de_concurrencia`). A cell with a code
rejects it; with two, `OWN/OTHER`, the first is for a request of the same retailer. With "gana" it enters and the other
is paralysed, as `prioridad` says. With "sigue" both go on.
"""

from collections.abc import Mapping
from functools import partial

from atr.nucleo.comprobaciones import Regla, Veredicto
from atr.nucleo.proceso import Proceso, Tramite

GANA, SIGUE = "gana", "sigue"
_DE_QUIEN = (" del mismo comercializador", " de otro comercializador")


class Concurrencia:
    def __init__(self, columnas: Mapping[str, str], filas: Mapping[str, str]) -> None:
        """`columnas` gives what each is called in a check. A row has its cells between spaces."""
        self.columnas = columnas
        self.filas = {fila: dict(zip(columnas, celdas.split(), strict=True)) for fila, celdas in filas.items()}
        self._codigos = {
            fila: {codigo for celda in celdas.values() for codigo in celda.split("/")} - {GANA, SIGUE}
            for fila, celdas in self.filas.items()
        }

    def comprobacion(self, codigo: str, fila: str) -> tuple[str, Regla]:
        """The check that gives this code in that row."""
        columna, codigos = next(
            (columna, celda.split("/")) for columna, celda in self.filas[fila].items() if codigo in celda.split("/")
        )
        de_quien = _DE_QUIEN[codigos.index(codigo)] if len(codigos) > 1 else ""
        return codigo, Regla(f"No hay {self.columnas[columna]} en curso{de_quien}", partial(self._no_choca, codigo))

    def comprobaciones(self, *filas: str) -> list[tuple[str, Regla]]:
        """All those of these rows, in the order of their codes."""
        donde = {codigo: fila for fila in filas for codigo in self._codigos[fila]}
        return [self.comprobacion(codigo, fila) for codigo, fila in sorted(donde.items())]

    def _no_choca(self, codigo: str, s: Proceso, t: Tramite) -> Veredicto:
        if codigo not in self._codigos[fila := s.fila_de_concurrencia]:
            return None
        for otra in t.en_curso(s):
            codigos = self.filas[fila].get(otra.columna_de_concurrencia, SIGUE).split("/")
            if otra.pk < s.pk and codigo == codigos[0 if otra.agente_id == s.agente_id else -1]:
                return False
        return True
