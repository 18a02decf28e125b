"""Changes to rows that are held in memory, can be taken back to a mark, and are written in a few statements."""

from collections import defaultdict
from functools import cache
from inspect import getmembers_static, isdatadescriptor
from typing import Any, NamedTuple, TypeVar

from django.db import models

from maestras.herramientas.en_bloque import actualizar, insertar, reservar_ids

M = TypeVar("M", bound=models.Model)
_SIN_LEER = object()


@cache
def _editables(modelo: type[models.Model]) -> set[str]:
    """A relation or a property is not among them: it would ignore the value."""
    guardados = {nombre for nombre, uno in getmembers_static(modelo) if not (isdatadescriptor(uno) or callable(uno))}
    return guardados | {campo.attname for campo in modelo._meta.concrete_fields}


class Marca(NamedTuple):
    nuevas: int
    ediciones: int
    quitadas: int


class Borrador:
    """A new row gets its id when it is written: until then, others point to the object."""

    def __init__(self) -> None:
        self._nuevas: list[models.Model] = []
        self._ediciones: list[tuple[models.Model, dict[str, Any]]] = []
        self._quitadas: list[models.Model] = []

    def anadir(self, fila: M) -> M:
        self._nuevas.append(fila)
        return fila

    def quitar(self, fila: models.Model) -> None:
        """Delete a row, which may be one of the new ones."""
        self._quitadas.append(fila)

    def editar(self, fila: models.Model, /, **valores: Any) -> dict[str, Any]:
        """Set columns, or cached attributes. Return what those that differed held before."""
        if not valores.keys() <= (editables := _editables(type(fila))):
            raise TypeError(f"{type(fila).__name__} has no column {sorted(valores.keys() - editables)}")
        actuales = fila.__dict__
        antes = {c: previo for c, valor in valores.items() if (previo := actuales.get(c, _SIN_LEER)) != valor}
        if antes:
            self._ediciones.append((fila, antes))
            actuales.update(valores)
        return antes

    def absorber(self, otro: "Borrador") -> None:
        self._nuevas += otro._nuevas
        self._ediciones += otro._ediciones
        self._quitadas += otro._quitadas

    def marca(self) -> Marca:
        return Marca(len(self._nuevas), len(self._ediciones), len(self._quitadas))

    def deshacer(self, marca: Marca) -> None:
        for fila, antes in reversed(self._ediciones[marca.ediciones :]):
            fila.__dict__.update(antes)
            for campo in [campo for campo, valor in antes.items() if valor is _SIN_LEER]:
                del fila.__dict__[campo]
        del self._nuevas[marca.nuevas :], self._ediciones[marca.ediciones :], self._quitadas[marca.quitadas :]

    def extraer(self, modelo: type[M]) -> list[M]:
        """Take out the new rows of one table, for the caller to write."""
        suyas = [fila for fila in self._nuevas if isinstance(fila, modelo)]
        self._nuevas = [fila for fila in self._nuevas if not isinstance(fila, modelo)]
        return suyas

    def guardar(self) -> None:
        """Updates go first: one may make room for a new row under a unique constraint."""
        tocadas: dict[int, tuple[models.Model, set[str]]] = {}
        for fila, antes in self._ediciones:
            if not fila._state.adding:
                tocadas.setdefault(id(fila), (fila, set()))[1].update(antes)
        iguales = defaultdict(list)
        for fila, campos in tocadas.values():
            iguales[type(fila), frozenset(campos)].append(fila)
        for (modelo, nombres), filas in iguales.items():
            if columnas := nombres & {campo.attname for campo in modelo._meta.concrete_fields}:
                actualizar(filas, columnas)
        por_modelo = defaultdict(list)
        quitadas = set(map(id, self._quitadas))
        for fila in self._nuevas:
            if id(fila) not in quitadas:
                por_modelo[type(fila)].append(fila)
        for modelo, filas in por_modelo.items():
            for fila, pk in zip(filas, reservar_ids(modelo, len(filas)), strict=True):
                fila.pk = pk
        for filas in por_modelo.values():
            insertar(filas)
        for fila in self._quitadas:
            if not fila._state.adding:
                fila.delete()
        self._nuevas, self._ediciones, self._quitadas = [], [], []
