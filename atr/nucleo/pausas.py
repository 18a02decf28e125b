"""Bulk work gives way to the pages that this machine is serving.

On PostgreSQL no lock makes a batch wait its turn, and even with these pauses a clerk's worst wait is near the limit of
two seconds (`make bench ARGS=personal`).

`nice` would not do: Linux shares the processor between sessions and services first, and the database works for both.
"""

import fcntl
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar

from django.db import connection

from atr.nucleo.cerrojos import ruta_de_cerrojo

# However busy the pages are, bulk work keeps a third of its pace.
PAUSA_POR_SEGUNDO_DE_TRABAJO = 2
MAX_SEGUNDOS_DE_PAUSA = 1.5
_SEGUNDOS_ENTRE_VISTAZOS = 0.02
_CERROJO = "paginas"
_es_una_pagina = ContextVar("es_una_pagina", default=False)


@contextmanager
def sirviendo_una_pagina() -> Iterator[None]:
    with ExitStack() as al_salir:
        al_salir.callback(_es_una_pagina.reset, _es_una_pagina.set(True))
        # A page is served even if it cannot say so.
        with suppress(OSError):
            fichero = al_salir.enter_context(ruta_de_cerrojo(_CERROJO).open("a"))
            fcntl.flock(fichero, fcntl.LOCK_SH | fcntl.LOCK_NB)
        yield


@contextmanager
def cediendo_el_paso() -> Iterator[None]:
    """Around one batch. After it, wait a while for the pages in progress, unless that would hold one up."""
    inicio = time.monotonic()
    yield
    if _es_una_pagina.get() or connection.in_atomic_block:
        return
    fin = time.monotonic()
    hasta = fin + min(PAUSA_POR_SEGUNDO_DE_TRABAJO * (fin - inicio), MAX_SEGUNDOS_DE_PAUSA)
    while time.monotonic() < hasta and _hay_paginas_en_curso():
        time.sleep(_SEGUNDOS_ENTRE_VISTAZOS)


def _hay_paginas_en_curso() -> bool:
    try:
        with ruta_de_cerrojo(_CERROJO).open("a") as fichero:
            fcntl.flock(fichero, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
