"""The logs that belong to nobody and may quote anybody. Each is read once in a run."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from atr.models.privacidad import TACHADO
from atr.privacidad.ambito import con
from atr.privacidad.borrado import cribar
from atr.privacidad.cambios import Cambios
from atr.privacidad.campos import Criba
from atr.privacidad.declaracion import De, declaraciones, las_de
from atr.privacidad.partes import dia_de
from atr.privacidad.personas import Senas, citadas

_POR_LOTE = 1000
# (the model's label, the row's key)
Fila = tuple[str, Any]


class Bitacoras:
    def __init__(self, personas: Collection[str], limite: date | None, custodiadas: set[str]) -> None:
        """With `limite`, it also finds the rows from before that day. One that quotes someone on hold stays."""
        self._citas: dict[str, list[Fila]] = defaultdict(list)
        self._antiguas: list[Fila] = []
        for una in las_de(De.CUALQUIERA):
            for pk, cuando, *valores in (
                una.filas.filter(una.solo).values_list("pk", una.cuando, *una.personales).iterator()
            ):
                if not (texto := " ".join(str(valor) for valor in valores if valor and valor != TACHADO)):
                    continue
                if (citas := citadas(texto)) & custodiadas:
                    continue
                for persona in filter(personas.__contains__, citas):
                    self._citas[persona].append((una.etiqueta, pk))
                if limite and dia_de(cuando) < limite:
                    self._antiguas.append((una.etiqueta, pk))

    def que_citan_a(self, personas: Collection[str]) -> Cambios:
        return _vaciar([fila for persona in personas for fila in self._citas.get(persona, ())])

    def antiguas(self) -> Iterator[Cambios]:
        return (_vaciar(self._antiguas[n : n + _POR_LOTE]) for n in range(0, len(self._antiguas), _POR_LOTE))


def _vaciar(filas: list[Fila]) -> Cambios:
    cambios, todo = Cambios(), Criba(lambda persona: True, True, Senas())
    for etiqueta in {etiqueta for etiqueta, _ in filas}:
        una = declaraciones()[etiqueta]
        for fila in con(una.filas, "pk", {pk for suya, pk in filas if suya == etiqueta}):
            if una.se_borra:
                cambios.borrar(fila)
            else:
                cambios.poner(fila, **cribar(una, fila, todo))
    return cambios
