"""A fault at every single step of a round: after the next one, all is done once."""

import errno
import os
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import count

import pytest
from django.db import OperationalError, connection

from atr.buzon import carpetas, lotes
from atr.demo.mensajes import en_un_fichero
from atr.explotacion.ronda import hacer_ronda
from atr.models import Fichero, Seguimiento, Solicitud
from maestras.models import Agente
from tests.installation import NEW, OLD, Sent


class Killed(BaseException):
    pass


class Fault:
    """Fails the n-th write to the database or the disk, and every one after it."""

    def __init__(self, step, killed):
        self.left, self.killed = step, killed

    def strike(self, error):
        self.left -= 1
        if self.left < 0:
            raise Killed if self.killed else error

    def on_sql(self, execute, sql, *arguments):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            self.strike(OperationalError("database or disk is full"))
        return execute(sql, *arguments)

    @contextmanager
    def armed(self):
        def faulty(call):
            def wrapper(*arguments, **options):
                self.strike(OSError(errno.ENOSPC, "No space left on device"))
                return call(*arguments, **options)

            return wrapper

        with pytest.MonkeyPatch.context() as patch, connection.execute_wrapper(self.on_sql):
            for name in ("rename", "fsync"):
                patch.setattr(os, name, faulty(getattr(os, name)))
            with suppress(Killed, OperationalError):
                yield


def collect():
    """As the transport does: take every file away."""
    records = Counter()
    for path in carpetas.ruta("salida").glob("*/*"):
        file = Sent(path)
        records.update((file.kind, cups) for cups in file.all("cups"))
        path.unlink()
    return records


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("killed", "grouped"), [(True, False), (True, True), (False, False)])
def test_every_request_is_decided_once_and_every_message_written_once(relevo, drop, monkeypatch, killed, grouped):
    monkeypatch.setattr(lotes, "REGISTROS_POR_LOTE", 3)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    Agente.objects.update(agrupar=grouped)
    for step in count():
        first, second = 2 * step + 1, 2 * step + 2
        if step % 10 == 0:
            relevo.gas_points(*range(first, first + 20))
        notes = [OLD.informacion_de_reclamacion(first, "01", extrainfo=text) for text in "ABCD"]
        drop("1.xml", en_un_fichero("A142", NEW.cambio(first, first), NEW.cambio(second, second)))
        drop("2.xml", OLD.reclamacion(first, first))
        drop("3.xml", en_un_fichero("A2648", *notes))
        drop("4.xml", b"<roto>")

        with (fault := Fault(step, killed)).armed():
            hacer_ronda()
        collected = collect()
        assert not hacer_ronda().problemas
        collected += collect()

        assert sorted(kind for kind, _ in collected.elements()) == ["A242", "A242", "A248", "A2S42", "A2S42"]
        rounds = step + 1
        assert [model.objects.count() for model in (Solicitud, Seguimiento, Fichero)] == [
            3 * rounds,
            4 * rounds,
            4 * rounds,
        ]
        left = [
            len(list(carpetas.ruta(name).iterdir())) for name in ("entrada", "preparados", "procesados", "rechazados")
        ]
        assert left == [0, 0, 3 * rounds, 2 * rounds]
        if fault.left >= 0:
            break
    assert step > 20
