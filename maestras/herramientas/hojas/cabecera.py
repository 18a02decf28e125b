"""Finding a table's header among the first rows of a file, and naming its columns."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import clave_de_busqueda, texto_limpio

FILAS_ANTES_DE_LA_CABECERA = 50
_PARTICULAS = {"DE", "DEL", "LA"}
_ES_UN_TITULO = re.compile(r"\W*[^\W\d]")


class Registro(NamedTuple):
    """A row as its file has it. A malformed one has an `error`."""

    linea: int
    celdas: Sequence[Any]
    error: str | None = None


class CeldaIlegible(NamedTuple):
    causa: str


TAPADA = CeldaIlegible("la celda está combinada con la de su izquierda; sepárelas")


def _titulo(celda: object) -> str:
    return "" if celda is TAPADA else texto_limpio(celda)


def _clave(titulo: object) -> str:
    return "".join(palabra for palabra in clave_de_busqueda(_titulo(titulo)).split() if palabra not in _PARTICULAS)


@dataclass(frozen=True)
class Cabecera:
    linea: int
    titulos: list[str]
    # The canonical name of each cell; None where it is unknown or blank.
    nombres: list[str | None]
    faltan: list[str]

    @property
    def parecido(self) -> tuple[bool, int]:
        return not self.faltan, len(set(self.nombres) - {None})

    def comprobar(self) -> None:
        if self.faltan:
            lista = ", ".join(f"«{nombre}»" for nombre in self.faltan)
            if not any(self.nombres):
                raise ErrorDeNegocio(f"No se encuentra la fila de cabecera, que debe tener las columnas {lista}.")
            falta = "faltan las columnas" if len(self.faltan) > 1 else "falta la columna"
            raise ErrorDeNegocio(f"En la cabecera (línea {self.linea}) {falta} {lista}.")
        for nombre in filter(None, self.nombres):
            if self.nombres.count(nombre) > 1:
                raise ErrorDeNegocio(f"En la cabecera (línea {self.linea}) se repite la columna «{nombre}».")

    def comprobar_que_termina(self, siguiente: Registro, obligatorias: Collection[str]) -> None:
        """A second row of titles would change what the first means: «P1» under «lectura» is no total."""
        propias = {
            posicion: texto
            for posicion, celda in enumerate(siguiente.celdas)
            if _clave(texto := _titulo(celda)) not in ("", *map(_clave, self.titulos[posicion : posicion + 1]))
        }
        columnas = {self.nombres[posicion] for posicion in propias if posicion < len(self.nombres)}
        sin_datos = columnas.isdisjoint(obligatorias) and all(map(_ES_UN_TITULO.match, propias.values()))
        if any(columnas) and sin_datos:
            raise ErrorDeNegocio(
                f"La cabecera ocupa dos filas (líneas {self.linea} y {siguiente.linea}): "
                "déjela en una, con un nombre para cada columna."
            )


@dataclass(frozen=True)
class Columnas:
    """The columns that a reader asks for."""

    obligatorias: Collection[str]
    conocidas: Collection[str]

    def buscar(self, registros: Iterable[Registro]) -> Cabecera:
        """The first row that has all the required columns, or else the one that comes closest."""
        canonicas = {_clave(nombre): nombre for nombre in (*self.conocidas, *self.obligatorias)}
        mejor = Cabecera(0, [], [], list(self.obligatorias))
        con_datos = (registro for registro in registros if any(registro.celdas))
        for linea, celdas, _ in islice(con_datos, FILAS_ANTES_DE_LA_CABECERA + 1):
            nombres = [canonicas.get(_clave(celda)) for celda in celdas]
            faltan = [nombre for nombre in self.obligatorias if nombre not in nombres]
            candidata = Cabecera(linea, list(map(_titulo, celdas)), nombres, faltan)
            if not faltan:
                return candidata
            mejor = max(mejor, candidata, key=lambda cabecera: cabecera.parecido)
        return mejor
