"""A message field by field, for people to read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings

from atr.formatos.datos import VALOR, Datos, lista
from atr.formatos.estructura import Campo, estructura
from atr.formatos.lectura import a_datos
from atr.formatos.validacion import analizar


@dataclass(frozen=True, slots=True)
class Renglon:
    nivel: int
    campo: str
    descripcion: str
    # None for a block, whose fields follow at the next level.
    valor: str | None


def desglosar_registro(esquema: str, datos: Datos) -> list[Renglon]:
    forma = estructura(esquema)
    if forma.registro is None:
        return []
    # A self-reading has its values beside its body.
    return list(_renglones(replace(forma.registro, hijos=forma.registro.hijos + forma.raiz.hijos[2:]), datos, 0))


def desglosar_mensaje(esquema: str, utf8: bytes) -> list[Renglon]:
    """For the messages that Relevo itself wrote."""
    return list(_renglones(estructura(esquema).raiz, a_datos(analizar(utf8), "", settings.MAX_NIVELES_XML), 0))


def _renglones(padre: Campo, datos: Any, nivel: int) -> Iterator[Renglon]:
    if not isinstance(datos, dict):
        return
    for campo in padre.hijos:
        for valor in lista(datos.get(campo.nombre)):
            if campo.hijos:
                yield Renglon(nivel, campo.nombre, campo.descripcion, None)
                yield from _renglones(campo, valor, nivel + 1)
            elif isinstance(valor, dict):
                atributos = ", ".join(f"{clave[1:]} {dato}" for clave, dato in valor.items() if clave != VALOR)
                yield Renglon(nivel, campo.nombre, f"{campo.descripcion or campo.nombre} ({atributos})", valor[VALOR])
            else:
                yield Renglon(nivel, campo.nombre, campo.descripcion, valor)
