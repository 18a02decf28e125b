"""One action on many requests, from a selection or a sheet of readings. Each request stands alone."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso, Tramite
from atr.servicios import desde_pagina, desde_tabla, operaciones, por_lotes
from atr.servicios.moldes import ACTIVAR, MATICES
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.herramientas.valores import booleano, citar, texto_limpio

# The clerk waits for them all.
MAX_FILAS = 1000


@dataclass(frozen=True, slots=True)
class Encargo:
    solicitud: Proceso
    # As the clerk saw it.
    version: int
    valores: Mapping[str, Any]
    # The reading that the clerk ticked, if any: see `desde_pagina.sena_de`.
    propuesta: str = ""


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
    return _desenlaces([uno.solicitud for uno in todos], (partial(_cumplir, nombre, uno) for uno in todos), actor)


def _cumplir(nombre: str, encargo: Encargo, t: Tramite) -> Proceso:
    antes = partial(desde_pagina.exigir_la_lectura_marcada, vista=encargo.propuesta) if encargo.propuesta else None
    return operaciones.ejecutar_en(encargo.solicitud.pk, nombre, encargo.valores, encargo.version, t, antes)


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
            yield Desenlace(solicitud, _en_sus_palabras(resultado), codigo=resultado.codigo, campo=resultado.campo)
        else:
            yield Desenlace(resultado)


def _en_sus_palabras(error: ErrorDeNegocio) -> str:
    """A bad field under its label, and with its name in brackets for the page to mark it."""
    if not isinstance(error, operaciones.CamposErroneos):
        return str(error)
    de_campos = (f"{uno.label} ({uno.name}): {' '.join(uno.errors)}" for uno in error.formulario if uno.errors)
    return " ".join((*error.formulario.non_field_errors(), *de_campos))


@dataclass(frozen=True, slots=True)
class HojaTramitada:
    desenlaces: list[Desenlace]
    en_blanco: int
    desconocidas: list[str]
    # The lines whose hour no message carries.
    con_hora_de_mas: list[int]


def activar_desde_hoja(origen: BinaryIO, nombre: str, *, actor: Actor) -> HojaTramitada:
    """It only activates, and only the rows that were filled in: a template also lists the work not yet done."""
    actor.exigir(permisos.ACTIVAR, "activar solicitudes")
    # Read whole first, so that a broken file changes nothing.
    with closing(desde_tabla.abrir_tabla(origen, nombre, accion=ACTIVAR)) as tabla:
        filas = list(islice(tabla, MAX_FILAS + 1))
    if len(filas) > MAX_FILAS:
        raise ErrorDeNegocio(f"{nombre}: tiene más de {MAX_FILAS} filas. Pártala en varias.")
    if dudosa := next(filter(re.compile("lectura|derecho|defecto", re.IGNORECASE).search, tabla.desconocidas), None):
        # Its rows would go out with an estimate, with the table's fees, or with no defects.
        raise ErrorDeNegocio(f"{nombre}: no se reconoce la columna {citar(dudosa)}. Déjele el nombre que traía.")
    rellenas = [_solo_activar(fila) for fila in filas if _esta_rellena(fila)]
    con_hora_de_mas = _quitar_lo_que_no_piden(rellenas)
    tramitadas = desde_tabla.tramitar_tabla(rellenas, actor=actor, accion=ACTIVAR)
    desenlaces = [Desenlace(fila.solicitud, fila.error, fila.linea, fila.identificador) for fila in tramitadas]
    return HojaTramitada(desenlaces, len(filas) - len(rellenas), tabla.desconocidas, con_hora_de_mas)


def _esta_rellena(fila: Fila) -> bool:
    """A type or an N that was dragged down a column fills in nothing. An S or an hour alone is a row half done."""
    with suppress(ErrorDeNegocio):
        if not booleano(fila.valores.get("confirmar")):
            del fila.valores["confirmar"]
    dadas = {columna for columna, valor in fila.valores.items() if texto_limpio(valor)} - {"id", "tipo_lectura"}
    if dadas and dadas.issubset(MATICES):
        fila.error = fila.error or "No trae lectura ni fecha. Para activarla sin anotar lectura, ponga la fecha."
    return bool(dadas or fila.error)


def _quitar_lo_que_no_piden(filas: Sequence[Fila]) -> list[int]:
    """One sheet serves every process, and each takes only some of its columns. Return the lines that lose an hour."""
    con_matices = [fila for fila in filas if any(texto_limpio(fila.valores.get(campo)) for campo in MATICES)]
    halladas = operaciones.localizar_varias(texto_limpio(fila.valores["id"]) for fila in con_matices)
    solicitudes = Proceso.objects.in_bulk([pk for pk, _ in halladas.values()])
    con_hora_de_mas = []
    for fila in con_matices:
        if fila.error or not (hallada := halladas.get(texto_limpio(fila.valores["id"]))):
            continue
        solicitud = solicitudes[hallada[0]]
        if accion := solicitud.acciones().get(ACTIVAR):
            for campo in set(MATICES) - solicitud.formulario(ACTIVAR, accion).base_fields.keys():
                if texto_limpio(fila.valores.pop(campo, "")) and campo == "hora":
                    con_hora_de_mas.append(fila.linea)
    return con_hora_de_mas


def _solo_activar(fila: Fila) -> Fila:
    accion = fila.valores.pop("accion", "")
    if texto_limpio(accion) and desde_tabla.nombre_de(accion) != ACTIVAR:
        fila.error = fila.error or f"Desde aquí solo se puede activar, y la fila pide {citar(accion)}."
    return fila
