"""Note whose data a page, a download or a command gives, by looking at what it gives.

Every door opens `leyendo`. Pages and spreadsheets then need no code of their own, and anything else calls `anotar`.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any
from uuid import uuid4

from atr.models import Acceso
from atr.privacidad.accesos import diario
from maestras.herramientas import reloj
from maestras.herramientas.hojas import escritor

_CUPS = re.compile(r"ES[0-9]{16}[A-Z]{2}")
_IDENTIFICADOR = re.compile(r"[A-Z][A-Z0-9_]{1,7}/[A-Z0-9]{4}/[^\s<\"]{1,12}")
# As a sender or a clerk may have typed it.
_CUPS_EN_UN_FICHERO = re.compile(rb"ES(?:[ -]?[0-9]){16}[ -]?[A-Z]{2}", re.IGNORECASE)
_FILAS_POR_APUNTE = 2000


class Lector:
    def __init__(self, quien: str, via: str, que: str) -> None:
        self.quien, self.via, self.que = quien, via, que
        self._marca, self._momento = uuid4().hex, reloj.ahora().isoformat()
        self.cups: set[str] = set()
        self.solicitudes: set[int] = set()
        self.identificadores: set[str] = set()

    def mirar(self, texto: str) -> None:
        self.cups.update(_CUPS.findall(texto))
        self.identificadores.update(uno.rstrip(".,:;)") for uno in _IDENTIFICADOR.findall(texto))

    def filas(self, hoja: escritor.Hoja) -> Iterator[Sequence[Any]]:
        """Each row is logged before it is given, so a download that is cut short is logged as far as it went."""
        self.que = f"{self.que}: {hoja.titulo}"
        resto = iter(hoja.filas)
        while lote := list(islice(resto, _FILAS_POR_APUNTE)):
            for fila in lote:
                self._mirar_la_fila(fila)
            self.guardar()
            yield from lote

    def _mirar_la_fila(self, fila: Sequence[Any]) -> None:
        for celda in fila:
            if isinstance(celda, str) and (cups := _CUPS.match(celda)):
                self.cups.add(cups[0])
                return
        self.mirar(" ".join(celda for celda in fila if isinstance(celda, str)))

    def guardar(self) -> None:
        if not (self.cups or self.solicitudes or self.identificadores):
            return
        diario.apuntar(
            {
                "marca": self._marca,
                "momento": self._momento,
                "quien": self.quien[:170],
                "via": self.via,
                "que": self.que[:120],
                "cups": list(self.cups),
                "solicitudes": list(self.solicitudes),
                "identificadores": list(self.identificadores),
            }
        )
        self.cups, self.solicitudes, self.identificadores = set(), set(), set()


_actual: ContextVar[Lector] = ContextVar("lector")


@contextmanager
def leyendo(quien: str, via: str, que: str) -> Iterator[Lector]:
    """`que` names the page or the command. It never holds what was typed, which may be a person's name."""
    lector = Lector(quien, via, que)
    with ExitStack() as al_salir:
        al_salir.callback(lector.guardar)
        al_salir.callback(_actual.reset, _actual.set(lector))
        al_salir.callback(escritor.testigo.reset, escritor.testigo.set(lector.filas))
        yield lector


def anotar(*, cups: Iterable[str] = (), solicitudes: Iterable[int] = (), contenido: bytes | None = None) -> None:
    """Inside `leyendo`. `contenido` is a file that is given whole, with every point that it names."""
    lector = _actual.get()
    lector.cups.update(filter(None, cups))
    lector.solicitudes.update(solicitudes)
    # Without its zeros, UTF-16 reads as ASCII.
    for hallado in _CUPS_EN_UN_FICHERO.findall((contenido or b"").replace(b"\0", b"")):
        lector.cups.add(hallado.translate(None, b" -").decode().upper())


def al_ejecutar_una_orden(*, actor: str, nombre: str, al_salir: ExitStack, **senal: Any) -> None:
    al_salir.enter_context(leyendo(actor, Acceso.Via.ORDEN, nombre))
