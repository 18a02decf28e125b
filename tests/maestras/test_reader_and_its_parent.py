"""The process that reads ahead starts only where it may, and does not outlive the one that it serves."""

import multiprocessing
import os
import select
import signal

from maestras.herramientas.por_adelantado import por_adelantado

FORK = multiprocessing.get_context("fork")
# Only a failing test waits so long.
PATIENCE = 10


def test_a_worker_of_the_task_queue_reads_by_itself():
    def work():
        with por_adelantado(range(3)) as items:
            os._exit(sum(items))

    worker = FORK.Process(target=work, daemon=True)
    worker.start()
    worker.join()
    assert worker.exitcode == 3


def test_a_busy_reader_lets_go_of_what_it_inherited_when_its_parent_is_killed():
    """The pipe stands for PostgreSQL's socket, which keeps the parent's locks for as long as it is open."""

    def busy():
        yield 1
        select.select([], [], [], 2 * PATIENCE)

    def work():
        with por_adelantado(busy()) as items:
            next(items)
            os.kill(os.getpid(), signal.SIGKILL)

    ours, inherited = FORK.Pipe(duplex=False)
    with ours:
        parent = FORK.Process(target=work)
        parent.start()
        inherited.close()
        closed = ours.poll(PATIENCE)
    parent.join()
    assert closed and parent.exitcode == -signal.SIGKILL
