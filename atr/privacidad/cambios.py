"""What an erasure has changed in memory, to count it or to write it."""

from collections import Counter, defaultdict
from typing import Any

from django.db import models

from atr.privacidad.ambito import de_a_pocos
from atr.privacidad.declaracion import declaraciones
from maestras.herramientas.en_bloque import actualizar, insertar


def _tabla(fila: models.Model) -> Any:
    return fila._meta.concrete_model


def vacio(fila: models.Model, columna: str) -> Any:
    valor = getattr(fila, columna)
    return None if fila._meta.get_field(columna).null else type(valor)()


class Cambios:
    """The one way to alter or delete a row of the append-only tables."""

    def __init__(self) -> None:
        self._editadas: dict[Any, dict[Any, models.Model]] = defaultdict(dict)
        self._columnas: dict[Any, set[str]] = defaultdict(set)
        self._borradas: dict[Any, set[Any]] = defaultdict(set)
        self._nuevas: dict[Any, list[models.Model]] = defaultdict(list)

    def poner(self, fila: models.Model, **columnas: Any) -> bool:
        """Whether anything differs."""
        distintas = {columna: valor for columna, valor in columnas.items() if valor != getattr(fila, columna)}
        if distintas:
            vars(fila).update(distintas)
            self._editadas[_tabla(fila)][fila.pk] = fila
            self._columnas[_tabla(fila)] |= distintas.keys()
        return bool(distintas)

    def borrar(self, fila: models.Model) -> None:
        self._borradas[_tabla(fila)].add(fila.pk)

    def anadir(self, fila: models.Model) -> None:
        self._nuevas[_tabla(fila)].append(fila)

    def recuentos(self) -> Counter[str]:
        cuantas = Counter[str]()
        for modelo, filas in (*self._editadas.items(), *self._borradas.items()):
            cuantas[declaraciones()[modelo._meta.label].titulo] += len(filas)
        return cuantas

    def guardar(self) -> None:
        for modelo, filas in self._editadas.items():
            if modelo._meta.pk.name == "id":
                actualizar(list(filas.values()), self._columnas[modelo])
            else:
                modelo._base_manager.bulk_update(filas.values(), self._columnas[modelo])
        for modelo, ids in self._borradas.items():
            for lote in de_a_pocos(ids):
                modelo._base_manager.filter(pk__in=lote).only("pk").delete()
        for nuevas in self._nuevas.values():
            insertar(nuevas)
