"""One action on many requests, from a selection or a sheet of readings. Each request stands alone."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso, Tramite
from atr.servicios import desde_tabla, operaciones, por_lotes
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.herramientas.valores import citar, texto_limpio

ACTIVAR = "activar"
# The clerk waits for them all.
MAX_FILAS = 1000


@dataclass(frozen=True, slots=True)
class Encargo:
    solicitud: Proceso
    # As the clerk saw it.
    version: int
    valores: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Desenlace:
    """The request as it was left, and why it was refused if it was."""

    solicitud: Proceso | None
    error: str = ""
    # Where a sheet names it.
    linea: int | None = None
    identificador: str = ""
    # The error's, to tell it from others.
    codigo: str = ""
    campo: str = ""


def ejecutar(nombre: str, encargos: Iterable[Encargo], *, actor: Actor) -> Iterator[Desenlace]:
    todos = list(encargos)
    pasos = (partial(operaciones.ejecutar_en, uno.solicitud.pk, nombre, uno.valores, uno.version) for uno in todos)
    return _desenlaces([uno.solicitud for uno in todos], pasos, actor)


def asignar(versiones: Mapping[Proceso, int], usuario: Any, *, actor: Actor) -> Iterator[Desenlace]:
    """Each request comes with its version as the clerk saw it."""
    pasos = (partial(operaciones.asignar_en, una.pk, usuario, version) for una, version in versiones.items())
    return _desenlaces(list(versiones), pasos, actor)


def _desenlaces(
    solicitudes: Sequence[Proceso], pasos: Iterable[Callable[[Tramite], Proceso]], actor: Actor
) -> Iterator[Desenlace]:
    lote = [por_lotes.Paso(una.pk, una.cups, paso) for una, paso in zip(solicitudes, pasos, strict=True)]
    for solicitud, resultado in zip(solicitudes, por_lotes.ejecutar(lote, actor=actor), strict=True):
        if isinstance(resultado, ErrorDeNegocio):
            yield Desenlace(solicitud, str(resultado), codigo=resultado.codigo, campo=resultado.campo)
        else:
            yield Desenlace(resultado)


@dataclass(frozen=True, slots=True)
class HojaTramitada:
    desenlaces: list[Desenlace]
    en_blanco: int
    desconocidas: list[str]


def activar_desde_hoja(origen: BinaryIO, nombre: str, *, actor: Actor) -> HojaTramitada:
    """It only activates, and only the rows that were filled in: a template also lists the work not yet done."""
    actor.exigir(permisos.ACTIVAR, "activar solicitudes")
    # Read whole first, so that a broken file changes nothing.
    with closing(desde_tabla.abrir_tabla(origen, nombre, con_accion=False)) as tabla:
        filas = list(islice(tabla, MAX_FILAS + 1))
    if len(filas) > MAX_FILAS:
        raise ErrorDeNegocio(f"{nombre}: tiene más de {MAX_FILAS} filas. Pártala, o use la orden «tramitar».")
    rellenas = [_solo_activar(fila) for fila in filas if fila.error or _trae_datos(fila)]
    tramitadas = desde_tabla.tramitar_tabla(rellenas, actor=actor, accion=ACTIVAR)
    desenlaces = [Desenlace(fila.solicitud, fila.error, fila.linea, fila.identificador) for fila in tramitadas]
    return HojaTramitada(desenlaces, len(filas) - len(rellenas), tabla.desconocidas)


def _trae_datos(fila: Fila) -> bool:
    return any(texto_limpio(valor) for columna, valor in fila.valores.items() if columna != "id")


def _solo_activar(fila: Fila) -> Fila:
    accion = fila.valores.pop("accion", "")
    if texto_limpio(accion) and desde_tabla.nombre_de(accion) != ACTIVAR:
        fila.error = fila.error or f"Desde aquí solo se puede activar, y la fila pide {citar(accion)}."
    return fila
