"""Read files outside any transaction, and cut their records into batches."""

import hashlib
import logging
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from atr.buzon.procedencia import Procedencia
from atr.formatos.arbol import Incompleto
from atr.formatos.archivos import Pieza
from atr.formatos.datos import NoEntra
from atr.formatos.lectura import Documento
from atr.formatos.sobres import Registro
from atr.servicios.recepcion import proceso_de
from maestras.herramientas.errores import ErrorDeNegocio, FalloDeLaMaquina, causa_de_la_maquina, es_de_la_maquina

# Large enough to spread a commit's cost, and small enough that a clerk never waits long for the database.
REGISTROS_POR_LOTE = 250
BYTES_POR_LOTE = 8 << 20
bitacora = logging.getLogger(__name__)


class _ParaDespues(Exception):
    """The rest of this delivery is left where it is."""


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
    # Called with the cause if the machine cannot read it now. Without it, the file is refused for that cause.
    al_aplazar: Callable[[str], None] | None = None
    # When it landed, if it has been waiting in a folder.
    llegada: datetime | None = None
    # Whatever landed before this time counts as having come with it: see atr.buzon.orden.
    junto_hasta: float = 0.0
    # The channel that brought it, if one did.
    procedencia: Procedencia | None = None

    def __reduce__(self) -> tuple[Callable[..., "Origen"], tuple[Any, ...]]:
        """A batch that another process has read comes with its pieces already in it."""
        if self.al_guardar or self.al_aplazar or self.llegada or self.procedencia:
            raise TypeError("Only a file that stays where it is can be read by another process")
        return partial(Origen, junto_hasta=self.junto_hasta), (self.nombre, (), self.marca)


class Copia(NamedTuple):
    """A file's bytes as they are kept."""

    comprimido: bytes | None = None
    tamano: int = 0
    huella: str = ""

    @classmethod
    def de(cls, contenido: bytes | None) -> "Copia":
        if contenido is None:
            return cls()
        return cls(zlib.compress(contenido, 1), len(contenido), resumir(contenido) if contenido else "")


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
    # Worked out from the piece, for the first of a file's.
    copia: Copia = field(default_factory=Copia)
    # Its `error` is the machine's, and not the file's.
    fallo_propio: bool = False

    def __post_init__(self) -> None:
        if not self.desde and self.copia.comprimido is None:
            self.copia = Copia.de(self.pieza.contenido)

    def __reduce__(self) -> tuple[Callable[..., "Tramo"], tuple[Any, ...]]:
        """The file's bytes go to another process once, and compressed."""
        campos = self.marca, self.esquema, self.error, self.registros, self.desde, self.ultimo, self.copia
        return _sin_contenido, (self.origen, self.pieza.nombre, self.pieza.acompanante, *campos, self.fallo_propio)


def _sin_contenido(origen: Origen, nombre: str, acompanante: bool, *campos: Any) -> Tramo:
    return Tramo(origen, Pieza(nombre, None, acompanante=acompanante), *campos)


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
                peso += tramo.copia.tamano
        except _ParaDespues:
            continue
        lote.terminados.append(origen)
    if lote.tramos or lote.terminados:
        yield lote


def _tramos(origen: Origen) -> Iterator[Tramo]:
    """Whatever a reader raises becomes that file's refusal, unless the delivery is left for later."""
    base = resumir(origen.marca.encode("utf-8", "surrogateescape"))
    for numero, pieza in enumerate(origen.piezas):
        marca, leidos = f"{base}.{numero}", 0
        puede_esperar = origen.reciente and numero == 0 and pieza.nombre == origen.nombre
        try:
            for tramo in _leer(origen, pieza, marca):
                yield tramo
                leidos += len(tramo.registros)
        except Exception as error:
            if isinstance(error, Incompleto) and puede_esperar:
                raise _ParaDespues from None
            if es_de_la_maquina(error) and origen.al_aplazar:
                origen.al_aplazar(causa_de_la_maquina(error))
                raise _ParaDespues from None
            yield Tramo(origen, pieza, marca, error=_causa(error), desde=leidos, fallo_propio=es_de_la_maquina(error))


def _leer(origen: Origen, pieza: Pieza, marca: str) -> Iterator[Tramo]:
    if pieza.pasajero:
        raise FalloDeLaMaquina(pieza.error)
    if pieza.incompleta:
        raise Incompleto(pieza.error)
    if pieza.error or pieza.acompanante or pieza.contenido is None:
        yield Tramo(origen, pieza, marca, error=pieza.error)
        return
    documento = Documento(pieza.contenido)
    proceso_de(documento.tipo)
    registros = documento.registros()
    desde, actuales = 0, list(islice(registros, REGISTROS_POR_LOTE))
    if not actuales:
        raise NoEntra("El fichero solo trae la cabecera: no contiene ningún registro.")
    while actuales:
        siguientes = list(islice(registros, REGISTROS_POR_LOTE))
        yield Tramo(origen, pieza, marca, documento.tipo.esquema, "", actuales, desde, not siguientes)
        desde, actuales = desde + len(actuales), siguientes


def _causa(error: Exception) -> str:
    if es_de_la_maquina(error):
        return causa_de_la_maquina(error)
    if isinstance(error, ErrorDeNegocio):
        return str(error)
    bitacora.warning("Un fichero no se pudo leer (%s)", type(error).__name__)
    return f"El fichero está dañado, o tiene una forma que Relevo no sabe leer ({type(error).__name__})."
