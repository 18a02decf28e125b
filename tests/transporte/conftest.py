import warnings
from io import StringIO
from itertools import count

import pytest
from django.core.management import call_command

from atr.buzon import carpetas
from atr.transporte import sftp, viajes
from atr.transporte.errores import SinConexion
from tests.transporte.openssh import SSHD, OpenSSH, Remote

NO_SERVER = f"The SFTP tests were skipped: there is no {SSHD} (package openssh-server)."


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    if not SSHD.exists():
        warnings.warn(NO_SERVER, stacklevel=1)
        pytest.skip(NO_SERVER)
    with OpenSSH(tmp_path_factory.mktemp("sshd")) as running:
        yield running


@pytest.fixture
def remote(server, tmp_path):
    return Remote(server, tmp_path / "remoto")


@pytest.fixture(autouse=True)
def no_threads(monkeypatch):
    """Another thread would not see the test's transaction. tests/ordenes/test_canales.py has the threads."""
    monkeypatch.setattr(viajes, "en_un_hilo", lambda work: work())


@pytest.fixture
def portal(relevo, remote):
    """A channel for everyone, and three points."""
    relevo.gas_points(1, 2, 3)
    run("canal", "portal", *remote.options())
    return remote


def run(*arguments, status=0):
    output, found = StringIO(), 0
    try:
        call_command(*arguments, stdout=output, stderr=output)
    except SystemExit as exit:
        found = exit.code
    assert found == status, output.getvalue()
    return output.getvalue()


def outbox():
    return sorted(path.name for path in carpetas.ruta(carpetas.SALIDA).glob("*/*"))


def cut_at(patch, step):
    """Drop the connection before the first operation (step 0), after it (1), before the second (2)..."""
    real, moments = sftp.Sesion._hacer, count()

    def operation(session, what, pending):
        if session._conexion is None:
            return real(session, what, pending)
        if next(moments) == step:
            getattr(pending, "_coro", pending).close()
            raise SinConexion("Corte.")
        try:
            return real(session, what, pending)
        finally:
            if next(moments) == step:
                raise SinConexion("Corte.")

    patch.setattr(sftp.Sesion, "_hacer", operation)


def before(patch, method, action):
    """Run `action` once, just before the session's first call of that method."""
    real, pending = getattr(sftp.Sesion, method), [action]

    def call(*arguments):
        if pending:
            pending.pop()()
        return real(*arguments)

    patch.setattr(sftp.Sesion, method, call)
