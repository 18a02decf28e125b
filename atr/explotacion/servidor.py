"""Run the web server and the task cluster together, and stop them together."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, connection, transaction

from atr.nucleo import cola
from maestras.herramientas.errores import ErrorDeNegocio

SEGUNDOS_ENTRE_RONDAS = 10
SEGUNDOS_PARA_PARAR = 10
PROCESOS_WEB, HILOS_WEB = 2, 12
_PR_SET_PDEATHSIG = 1
_TODAS_LAS_DIRECCIONES = ("0.0.0.0", "::")


def servir(host: str, puerto: int, al_arrancar: Callable[[str], None]) -> None:
    """Return when told to stop. If either part dies, the other is stopped and this raises."""
    parar = threading.Event()
    for senal in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(senal, lambda *_: parar.set())
    nombre = f"[{host}]" if ":" in host else host
    entorno = dict(os.environ)
    if host not in _TODAS_LAS_DIRECCIONES:
        entorno["RELEVO_HOSTS"] = ",".join([*settings.ALLOWED_HOSTS, nombre])
    with _escuchar(host, puerto) as enchufe:
        web = ["gunicorn", "atr.sitio.wsgi", f"--bind=fd://{enchufe.fileno()}", "--log-level=warning", "--preload"]
        web += [f"--workers={PROCESOS_WEB}", f"--threads={HILOS_WEB}", "--graceful-timeout=5", "--no-control-socket"]
        partes = {
            "El servidor web": _lanzar(web, entorno, enchufe.fileno()),
            "La cola de tareas": _lanzar(["django", "qcluster", "--skip-checks"], entorno),
        }
    try:
        al_arrancar(f"http://{nombre}:{puerto}/")
        _vigilar(partes, parar)
    finally:
        _detener(list(partes.values()))


def _escuchar(host: str, puerto: int) -> socket.socket:
    try:
        return socket.create_server((host, puerto), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError):
        raise ErrorDeNegocio(
            f"No se puede escuchar en {host}, puerto {puerto}: está ocupado o no es de esta máquina. "
            "Elija otro con --host o --puerto."
        ) from None


def _lanzar(modulo: list[str], entorno: dict[str, str], *descriptores: int) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-m", *modulo],
        env=entorno | {"RELEVO_DATOS": str(settings.DATOS)},
        # In a checkout, this is what makes the project importable.
        cwd=settings.DATOS if settings.INSTALADO else settings.RECURSOS,
        stdin=subprocess.DEVNULL,
        pass_fds=descriptores,
        start_new_session=True,
        preexec_fn=_morir_con_el_padre,
    )


def _morir_con_el_padre() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _vigilar(partes: "dict[str, subprocess.Popen[bytes]]", parar: threading.Event) -> None:
    siguiente = 0.0
    while not parar.wait(0.5):
        for nombre, proceso in partes.items():
            if proceso.poll() is not None:
                raise ErrorDeNegocio(f"{nombre} se ha detenido con el estado {proceso.returncode}.")
        if time.monotonic() >= siguiente:
            siguiente = time.monotonic() + SEGUNDOS_ENTRE_RONDAS
            try:
                with transaction.atomic():
                    cola.pedir(cola.RONDA)
            except DatabaseError:
                # The home page warns if this lasts; the next round tries a new connection.
                connection.close()


def _detener(procesos: "list[subprocess.Popen[bytes]]") -> None:
    for proceso in procesos:
        proceso.terminate()
    for proceso in procesos:
        try:
            proceso.wait(SEGUNDOS_PARA_PARAR)
        except subprocess.TimeoutExpired:
            # Any task can be cut short: the next round finishes it.
            with suppress(ProcessLookupError):
                os.killpg(proceso.pid, signal.SIGKILL)
            proceso.wait()
