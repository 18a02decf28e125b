"""Run an iterator on another core, a few items ahead of whoever consumes it.

Reading and validating are a third of the processor time of `importar`, and a thread would not run beside the rest.
"""

import fcntl
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from maestras.herramientas.errores import FalloDeLaMaquina

T = TypeVar("T")
_ELEMENTO, _ERROR, _FIN = range(3)


@contextmanager
def por_adelantado(elementos: Iterable[T]) -> Iterator[Iterator[T]]:
    """The same items, and the same exception if they end in one.

    They are produced in a forked process, so they must be picklable, and must not use the database.
    """
    if multiprocessing.current_process().daemon:
        # A worker of the task queue, say, which may have no children.
        yield iter(elementos)
        return
    contexto = multiprocessing.get_context("fork")
    entrada, salida = contexto.Pipe(duplex=False)
    _ensanchar(salida)
    productor = contexto.Process(target=_producir, args=(elementos, entrada, salida), daemon=True)
    with entrada:
        try:
            productor.start()
        except OSError:
            # The machine has no process to spare.
            productor = None  # type: ignore[assignment]
        finally:
            salida.close()
        try:
            yield _consumir(entrada) if productor else iter(elementos)
        finally:
            if productor:
                productor.kill()
                productor.join()


def _ensanchar(tubo: Connection) -> None:
    """With the usual 64 kB, each side would wait for the other several times in one item. Only Linux allows it."""
    with suppress(AttributeError, OSError):
        fcntl.fcntl(tubo, fcntl.F_SETPIPE_SZ, 1 << 20)


def _producir(elementos: Iterable[Any], entrada: Connection, salida: Connection) -> None:
    # Its end is the consumer's affair.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    entrada.close()
    # With no thread to spare, it ends at the next write, which finds the pipe broken.
    with suppress(RuntimeError):
        threading.Thread(target=_morir_con_el_consumidor, daemon=True).start()
    with suppress(BrokenPipeError):
        try:
            for elemento in elementos:
                salida.send((_ELEMENTO, elemento))
            salida.send((_FIN, None))
        except Exception as error:
            salida.send((_ERROR, error))


def _morir_con_el_consumidor() -> None:
    """It has inherited the connection to the database, which would keep a killed consumer's locks."""
    if consumidor := multiprocessing.parent_process():
        consumidor.join()
        os._exit(1)


def _consumir(entrada: Connection) -> Iterator[Any]:
    while True:
        try:
            clase, contenido = entrada.recv()
        except (EOFError, OSError):
            raise FalloDeLaMaquina(
                "El proceso que leía los ficheros ha terminado de golpe. "
                "Lo ya guardado se conserva, y se puede repetir la orden."
            ) from None
        if clase == _FIN:
            return
        if clase == _ERROR:
            raise contenido
        yield contenido
