"""Reading ahead in another process gives what reading in this one would, and leaves no process behind."""

import errno
import multiprocessing
import os
import signal
from itertools import count

import pytest

from maestras.herramientas.errores import FalloDeLaMaquina
from maestras.herramientas.por_adelantado import por_adelantado


def test_the_items_come_in_order_from_another_process():
    with por_adelantado((n, os.getpid(), bytes(100_000)) for n in range(5)) as items:
        numbers, processes, _ = zip(*items, strict=True)
    assert numbers == (0, 1, 2, 3, 4) and os.getpid() not in processes


def test_an_error_comes_after_the_items_before_it():
    def fail():
        yield 1
        raise PermissionError(errno.EACCES, "Permission denied", "/lote")

    with por_adelantado(fail()) as items:
        assert next(items) == 1
        with pytest.raises(PermissionError) as raised:
            next(items)
    assert raised.value.filename == "/lote"


def test_a_reader_that_is_killed_is_not_taken_for_the_end_of_the_files():
    def die():
        yield 1
        os.kill(os.getpid(), signal.SIGKILL)

    with por_adelantado(die()) as items, pytest.raises(FalloDeLaMaquina, match="se puede repetir"):
        list(items)


def test_stopping_halfway_ends_the_reader():
    with por_adelantado(count()) as items:
        assert next(items) == 0
    assert not multiprocessing.active_children()


def test_a_machine_with_no_process_to_spare_reads_in_this_one(monkeypatch):
    def refuse():
        raise BlockingIOError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(os, "fork", refuse)
    with por_adelantado(os.getpid() for _ in range(2)) as items:
        assert list(items) == [os.getpid()] * 2
