"""Holders in the register's past. A change keeps [before, after], and each side may be a different person's."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from atr.models.privacidad import TACHADO
from atr.privacidad.partes import Titulares
from atr.privacidad.personas import clave
from maestras.models import CambioMaestro, Contrato, Movimiento
from maestras.models.contratos import PERSONALES
from maestras.registro.tabla_de_puntos import columna_de

DOCUMENTO = "titular_documento"
_CODIGOS = (
    *("titular_tipo_documento", "titular_tipo_persona", "idioma"),
    *("vivienda_habitual", "bono_social", "fecha_cambio_potencia"),
)
# The columns of a contract that are erased.
DEL_TITULAR = tuple(columna for columna in PERSONALES if columna not in _CODIGOS)
_EN_LOS_CAMBIOS = frozenset([*DEL_TITULAR, *(columna_de(Contrato, una) for una in DEL_TITULAR)])
# The admin's edit of a row that is no longer in force.
_DEL_HISTORIAL = re.compile(r"historial, .* ([0-9]+): (\w+)")


class Lado(NamedTuple):
    """One personal value of a change."""

    persona: str
    cambio: Movimiento | CambioMaestro
    nombre: str
    # 0 before, 1 after.
    cual: int

    @property
    def columna(self) -> str:
        return self.nombre.rpartition(" ")[2]

    @property
    def valor(self) -> Any:
        return self.cambio.cambios[self.nombre][self.cual]


def _personales(cambio: Movimiento | CambioMaestro) -> Iterator[tuple[str, int]]:
    for nombre, par in cambio.cambios.items():
        if (columna := nombre.rpartition(" ")[2]) in _EN_LOS_CAMBIOS or columna.endswith("otros_datos"):
            yield from ((nombre, cual) for cual, valor in enumerate(par) if valor and valor != TACHADO)


class Valores:
    """Every personal value that some points have had, by point, and whose it is."""

    def __init__(self, titulares: Mapping[int, Titulares], anotaciones: Mapping[int, Sequence[CambioMaestro]]) -> None:
        self.lados: dict[int, list[Lado]] = {}
        self._por_punto: dict[int, dict[str, set[tuple[str, str]]]] = {}
        self._en_el_registro: set[tuple[str, int]] = set()
        for pk, suyos in titulares.items():
            valores = self._por_punto[pk] = defaultdict(set)
            for contrato in suyos.contratos:
                valores[suyos.de(contrato)] |= {(c, v) for c in DEL_TITULAR if (v := getattr(contrato, c))}
            for m in suyos.movimientos:
                for documento in filter(None, (m.titular_anterior, m.titular_documento)):
                    valores[clave(documento)].add((DOCUMENTO, documento))
            self._en_el_registro |= {(persona, pk) for persona in valores}
            self.lados[pk] = []
            self._anotar(pk, [lado for m in suyos.movimientos for lado in _de_un_movimiento(m, suyos)])
            self._anotar(pk, [lado for uno in anotaciones.get(pk, ()) for lado in _de_la_bitacora(uno, suyos, valores)])

    def _anotar(self, pk: int, lados: list[Lado]) -> None:
        self.lados[pk] += lados
        for lado in lados:
            self._por_punto[pk][lado.persona].add((lado.columna, str(lado.valor)))

    def consta(self, persona: str, punto: int) -> bool:
        """In a contract or a movement, and not only in the log."""
        return (persona, punto) in self._en_el_registro

    def de(self, persona: str, punto: int) -> set[tuple[str, str]]:
        return self._por_punto[punto].get(persona, set())

    def personas(self, punto: int) -> set[str]:
        return set(self._por_punto[punto])

    def todos(self) -> Iterator[tuple[str, str, str]]:
        for valores in self._por_punto.values():
            yield from ((persona, *par) for persona, pares in valores.items() for par in pares)


def _de_un_movimiento(m: Movimiento, titulares: Titulares) -> Iterator[Lado]:
    for nombre, cual in _personales(m):
        if pasado := _DEL_HISTORIAL.fullmatch(nombre):
            contrato = next((uno for uno in titulares.contratos if uno.pk == int(pasado[1])), None)
            de_su_contrato = contrato and pasado[2] in DEL_TITULAR
            persona = titulares.de(contrato) if contrato and de_su_contrato else titulares.anonimo
        else:
            documento = m.titular_documento if cual else m.titular_anterior
            persona = clave(documento) or titulares.el(m.fecha - timedelta(days=1 - cual))
        yield Lado(persona, m, nombre, cual)


def _de_la_bitacora(
    cambio: CambioMaestro, titulares: Titulares, valores: Mapping[str, set[tuple[str, str]]]
) -> Iterator[Lado]:
    """The log does not say which contract was edited, but the movement of the same edit does."""
    for nombre, cual in _personales(cambio):
        valor, entonces = str(cambio.cambios[nombre][cual]), titulares.el(cambio.momento)
        suyo = sorted(persona for persona, pares in valores.items() if any(valor == uno for _, uno in pares))
        nombrada = clave(cambio.cambios.get(DOCUMENTO, ("", ""))[cual])
        yield Lado(nombrada or (entonces if entonces in suyo or not suyo else suyo[0]), cambio, nombre, cual)
