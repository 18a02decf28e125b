"""Read files outside any transaction, and cut their records into batches."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from atr.buzon.procedencia import Procedencia
from atr.formatos.arbol import Incompleto
from atr.formatos.archivos import Pieza
from atr.formatos.lectura import Documento
from atr.formatos.sobres import Registro
from atr.servicios.recepcion import proceso_de
from maestras.herramientas.errores import ErrorDeNegocio

# Large enough to spread a commit's cost, and small enough that a clerk never waits long for the database.
REGISTROS_POR_LOTE = 250
BYTES_POR_LOTE = 8 << 20


@dataclass(slots=True)
class Origen:
    """A file as it was delivered: one message file, or an archive of them."""

    nombre: str
    piezas: Iterable[Pieza]
    # The same for the same delivery, so that reading it again resumes and repeats nothing.
    marca: str
    # It may still be arriving: if it is incomplete, leave it alone.
    reciente: bool = False
    # Called once all of it is committed, with the causes of whatever did not enter.
    al_guardar: Callable[[list[str]], None] | None = None
    causas: list[str] = field(default_factory=list)
    # The channel that brought it, if one did.
    procedencia: Procedencia | None = None


@dataclass(slots=True)
class Tramo:
    """Consecutive records of one file: usually all of them."""

    origen: Origen
    pieza: Pieza
    marca: str
    esquema: str = ""
    error: str = ""
    registros: list[Registro] = field(default_factory=list)
    # How many of the file's records come before these.
    desde: int = 0
    ultimo: bool = True


@dataclass(slots=True)
class Lote:
    tramos: list[Tramo] = field(default_factory=list)
    # The origins that end in this batch.
    terminados: list[Origen] = field(default_factory=list)


def resumir(contenido: bytes) -> str:
    return hashlib.blake2b(contenido, digest_size=16).hexdigest()


def lotes(origenes: Iterable[Origen]) -> Iterator[Lote]:
    lote, registros, peso = Lote(), 0, 0
    for origen in origenes:
        try:
            for tramo in _tramos(origen):
                if registros >= REGISTROS_POR_LOTE or peso >= BYTES_POR_LOTE:
                    yield lote
                    lote, registros, peso = Lote(), 0, 0
                lote.tramos.append(tramo)
                registros += len(tramo.registros) or 1
                peso += len(tramo.pieza.contenido or b"")
        except Incompleto:
            continue
        lote.terminados.append(origen)
    if lote.tramos or lote.terminados:
        yield lote


def _tramos(origen: Origen) -> Iterator[Tramo]:
    """Raises Incompleto, before giving anything, for a recent file that is not whole yet."""
    base = resumir(origen.marca.encode("utf-8", "surrogateescape"))
    for numero, pieza in enumerate(origen.piezas):
        marca = f"{base}.{numero}"
        puede_esperar = origen.reciente and numero == 0 and pieza.nombre == origen.nombre
        if pieza.incompleta and puede_esperar:
            raise Incompleto
        if pieza.error or pieza.acompanante or pieza.contenido is None:
            yield Tramo(origen, pieza, marca, error=pieza.error)
            continue
        try:
            documento = Documento(pieza.contenido)
            proceso_de(documento.tipo)
            registros = documento.registros()
        except ErrorDeNegocio as error:
            if isinstance(error, Incompleto) and puede_esperar:
                raise
            yield Tramo(origen, pieza, marca, error=str(error))
            continue
        desde, actuales = 0, list(islice(registros, REGISTROS_POR_LOTE))
        while actuales:
            siguientes = list(islice(registros, REGISTROS_POR_LOTE))
            yield Tramo(origen, pieza, marca, documento.tipo.esquema, "", actuales, desde, not siguientes)
            desde, actuales = desde + len(actuales), siguientes
