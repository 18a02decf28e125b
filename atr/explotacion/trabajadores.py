"""django-q2's cluster, as `servir` runs it.

Its processes share locks, so one that is killed can freeze the rest while they all stay alive. Here such a death ends
the cluster, and any other freeze silences its pulse. Either way `servir` starts a new one.
"""

import ctypes
import os
import signal
import socket
import sys
import threading
from contextlib import suppress
from functools import partial
from multiprocessing.process import BaseProcess
from typing import Any
from uuid import uuid4

SEGUNDOS_PARA_PARAR = 10
_PR_SET_PDEATHSIG = 1
# Loaded now: it is called between a fork and an exec.
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def morir_con_el_padre(senal: int = signal.SIGTERM) -> None:
    if _prctl:
        _prctl(_PR_SET_PDEATHSIG, int(senal))


def atender(descriptor: int) -> None:
    """Work until `servir` closes the line, sending a pulse down it while tasks are being taken."""
    # It would make every command load the cluster.
    from django_q.cluster import Sentinel

    class Centinela(Sentinel):
        def reincarnate(self, proceso: BaseProcess) -> None:
            # A worker that is recycled leaves in good order. One that overran is about to be killed.
            if proceso.exitcode != 0:
                os._exit(1)
            super().reincarnate(proceso)

    os.register_at_fork(after_in_child=partial(morir_con_el_padre, signal.SIGKILL))
    linea = _Linea(socket.socket(fileno=descriptor))
    linea.centinela = Centinela(linea, threading.Event(), uuid4(), start=False)
    linea.centinela.start()


class _Linea:
    """Stands in for the sentinel's stop event, on which it waits in each turn of its watch."""

    centinela: Any

    def __init__(self, enchufe: socket.socket) -> None:
        self._enchufe, self._cerrada = enchufe, False

    def is_set(self) -> bool:
        return self._cerrada

    def wait(self, segundos: float) -> bool:
        self._enchufe.settimeout(segundos)
        try:
            with suppress(TimeoutError):
                if self._avanza():
                    self._enchufe.send(b".")
                self._cerrada = not self._enchufe.recv(1)
        except ConnectionError:
            self._cerrada = True
        return self._cerrada

    def _avanza(self) -> bool:
        """A long task is no freeze. A task that waits beside an idle worker is, if it lasts."""
        return self.centinela.task_queue.empty() or all(uno.timer.value > 0 for uno in self.centinela.pool)
