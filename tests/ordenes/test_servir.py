"""`servir` mends itself, and stops when told."""

import os
import signal
import socket
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest

from atr.explotacion import servidor, trabajadores
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import NEW
from tests.ordenes.test_procesos_reales import wait_for


def children(pid):
    return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def running(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return b"State:\tZ" not in Path(f"/proc/{pid}/status").read_bytes()
    return False


def test_it_answers_with_no_cron_outlives_killed_workers_and_stops_under_a_storm_of_signals(on_disk):
    def answers(number):
        (on_disk.inbox / "a.part").write_bytes(NEW.cambio(number, number))
        (on_disk.inbox / "a.part").rename(on_disk.inbox / f"{number}.xml")
        wait_for(lambda: len(list(on_disk.data.glob("buzon/salida/*/*"))) == 2 * number, server)

    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "ocupado" in on_disk.run("servir", "--puerto", port, status=1)
    server = on_disk.start("servir", "--puerto", port)
    try:
        answers(1)
        cluster, web = children(server.pid)
        # One of the two workers holds the queue's lock.
        for pid in (*children(cluster)[:2], web):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        answers(2)
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/static/relevo/relevo.css") as response:
            assert response.status == 200
        family = [pid for part in children(server.pid) for pid in (part, *children(part))]
    finally:
        for _ in range(500):
            server.terminate()
    output = on_disk.finish(server)
    assert f"http://127.0.0.1:{port}/" in output and "La cola de tareas se ha detenido" in output
    assert not any(map(running, family))


@pytest.mark.parametrize(
    ("waiting", "timers", "pulse"), [(False, [-1, -1], True), (True, [900, 5], True), (True, [900, -1], False)]
)
def test_the_pulse_stops_only_while_a_task_waits_beside_an_idle_worker(waiting, timers, pulse):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        line = trabajadores._Linea(theirs)
        pool = [SimpleNamespace(timer=SimpleNamespace(value=timer)) for timer in timers]
        line.centinela = SimpleNamespace(task_queue=SimpleNamespace(empty=lambda: not waiting), pool=pool)
        assert not line.wait(0.001)
        theirs.send(b"!")
        assert ours.recv(9) == (b".!" if pulse else b"!")
        ours.close()
        assert line.wait(0.001)


@pytest.fixture
def mute_queue(monkeypatch, tmp_path):
    """A cluster that is alive and never sends a pulse."""
    monkeypatch.setattr(servidor.sys, "executable", str(script := tmp_path / "python"))
    script.write_text("#!/bin/sh\nexec sleep 600\n")
    script.chmod(0o700)
    (part := servidor._Cola()).arrancar()
    yield part
    part.pedir_que_pare()
    part.rematar(0)


def test_a_cluster_with_no_pulse_is_replaced_but_not_for_ever(mute_queue, monkeypatch):
    first = mute_queue._proceso.pid
    mute_queue.vigilar()
    assert running(first)
    monkeypatch.setattr(servidor, "SEGUNDOS_SIN_PULSO", 0)
    monkeypatch.setattr(servidor, "SEGUNDOS_DE_ARRANQUE", 600)
    mute_queue.vigilar()
    assert not running(first) and running(mute_queue._proceso.pid)
    with pytest.raises(ErrorDeNegocio, match="nada más arrancar"):
        for _ in range(servidor.MAX_CAIDAS):
            mute_queue.vigilar()
