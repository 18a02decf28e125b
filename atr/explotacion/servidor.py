"""Run the web server and the task cluster, start again whichever dies or freezes, and stop them together."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from django.conf import settings
from django.db import Error, connection, transaction

from atr.explotacion.trabajadores import SEGUNDOS_PARA_PARAR, morir_con_el_padre
from atr.nucleo import cola
from atr.sitio.entorno import con_https
from maestras.herramientas.errores import ErrorDeNegocio

SEGUNDOS_ENTRE_RONDAS = 10
SEGUNDOS_SIN_PULSO = 45
# A part that keeps dying this soon after starting will not be mended by starting it again.
SEGUNDOS_DE_ARRANQUE, MAX_CAIDAS = 10, 5
PROCESOS_WEB, HILOS_WEB = 2, 12
_TODAS_LAS_DIRECCIONES = ("0.0.0.0", "::")
_SOLO_CON_TLS = ", pero sus páginas solo se abren por HTTPS, a través de un proxy con TLS"
bitacora = logging.getLogger(__name__)


def servir(host: str, puerto: int, al_arrancar: Callable[[str], None], *, con_web: bool = True) -> None:
    """Return when told to stop. Raise if a part cannot be kept running."""
    # A handler may interrupt anything, itself included, so it must take no lock.
    senales: list[int] = []
    for senal in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(senal, lambda numero, marco: senales.append(numero))
    nombre = f"[{host}]" if ":" in host else host
    nombres = [*settings.ALLOWED_HOSTS, *([] if host in _TODAS_LAS_DIRECCIONES else [nombre])]
    partes: list[_Parte] = [_Cola()]
    with ExitStack() as al_salir:
        if con_web:
            partes.append(_Web(al_salir.enter_context(_escuchar(host, puerto)), nombres))
        al_salir.callback(_detener, partes)
        for parte in partes:
            parte.arrancar()
        al_arrancar(f"http://{nombre}:{puerto}/{_SOLO_CON_TLS if con_https(nombres) else ''}")
        # Apart, so that a database that does not answer delays neither the watch nor the stop.
        threading.Thread(target=_pedir_rondas, args=[senales], daemon=True).start()
        while not senales:
            for parte in partes:
                parte.vigilar()
            time.sleep(0.2)


def _escuchar(host: str, puerto: int) -> socket.socket:
    try:
        return socket.create_server((host, puerto), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError):
        raise ErrorDeNegocio(
            f"No se puede escuchar en {host}, puerto {puerto}: está ocupado o no es de esta máquina. "
            "Elija otro con --host o --puerto."
        ) from None


def _pedir_rondas(senales: list[int]) -> None:
    while not senales:
        try:
            with transaction.atomic():
                cola.pedir(cola.RONDA)
        except Exception as error:
            # The home page warns if this lasts; the next try has a new connection.
            bitacora.warning("No se ha podido pedir la ronda.", exc_info=not isinstance(error, Error))
            with suppress(Error):
                connection.close()
        time.sleep(SEGUNDOS_ENTRE_RONDAS)


class _Parte:
    """A process, with all of its descendants."""

    NOMBRE: str

    def __init__(self) -> None:
        self._proceso: subprocess.Popen[bytes] | None = None
        self._desde, self._caidas = 0.0, 0

    def arrancar(self) -> None:
        raise NotImplementedError

    def pedir_que_pare(self) -> None:
        raise NotImplementedError

    def responde(self) -> bool:
        return self._proceso is not None and self._proceso.poll() is None

    def vigilar(self) -> None:
        if self.responde():
            return
        self.rematar(0)
        self._caidas = self._caidas + 1 if time.monotonic() - self._desde < SEGUNDOS_DE_ARRANQUE else 0
        if self._caidas >= MAX_CAIDAS:
            raise ErrorDeNegocio(f"{self.NOMBRE} se detiene nada más arrancar: ejecute «diagnosticar».")
        # In the template, since the log drops every text argument.
        bitacora.warning(f"{self.NOMBRE} se ha detenido o no responde: se arranca de nuevo.")
        self.arrancar()

    def rematar(self, espera: float) -> None:
        """Any task can be cut short: the next round finishes it."""
        if self._proceso is None:
            return
        with suppress(subprocess.TimeoutExpired):
            self._proceso.wait(espera)
        with suppress(ProcessLookupError):
            os.killpg(self._proceso.pid, signal.SIGKILL)
        self._proceso.wait()
        self._proceso = None

    def _lanzar(self, modulo: Sequence[str], enchufe: socket.socket, **entorno: str) -> None:
        self._desde = time.monotonic()
        self._proceso = subprocess.Popen(
            [sys.executable, "-m", *modulo],
            env=os.environ | entorno | {"RELEVO_DATOS": str(settings.DATOS)},
            # In a checkout, this is what makes the project importable.
            cwd=settings.DATOS if settings.INSTALADO else settings.RECURSOS,
            stdin=subprocess.DEVNULL,
            pass_fds=[enchufe.fileno()],
            start_new_session=True,
            preexec_fn=morir_con_el_padre,
        )


class _Web(_Parte):
    """gunicorn looks after its own workers."""

    NOMBRE = "El servidor web"

    def __init__(self, enchufe: socket.socket, nombres: Sequence[str]) -> None:
        super().__init__()
        self._enchufe, self._nombres = enchufe, nombres

    def arrancar(self) -> None:
        web = ["gunicorn", "atr.sitio.wsgi", f"--bind=fd://{self._enchufe.fileno()}", "--log-level=warning"]
        web += [f"--workers={PROCESOS_WEB}", f"--threads={HILOS_WEB}", f"--graceful-timeout={SEGUNDOS_PARA_PARAR}"]
        web += ["--logger-class=atr.sitio.bitacora_web.Bitacora"]
        self._lanzar([*web, "--preload", "--no-control-socket"], self._enchufe, RELEVO_HOSTS=",".join(self._nombres))

    def pedir_que_pare(self) -> None:
        if self._proceso:
            self._proceso.terminate()


class _Cola(_Parte):
    """See atr.explotacion.trabajadores for the other end of the line."""

    NOMBRE = "La cola de tareas"

    def __init__(self) -> None:
        super().__init__()
        self._linea: socket.socket | None = None
        self._pulso = 0.0

    def arrancar(self) -> None:
        self.pedir_que_pare()
        self._linea, suya = socket.socketpair()
        self._linea.setblocking(False)
        with suya:
            self._lanzar(["django", "qcluster", "--skip-checks", f"--linea={suya.fileno()}"], suya)
        self._pulso = time.monotonic()

    def pedir_que_pare(self) -> None:
        if self._linea:
            self._linea.close()

    def responde(self) -> bool:
        with suppress(OSError):
            if self._linea and self._linea.recv(4096):
                self._pulso = time.monotonic()
        return super().responde() and time.monotonic() - self._pulso < SEGUNDOS_SIN_PULSO


def _detener(partes: Sequence[_Parte]) -> None:
    for parte in partes:
        parte.pedir_que_pare()
    hasta = time.monotonic() + SEGUNDOS_PARA_PARAR
    for parte in partes:
        parte.rematar(max(0, hasta - time.monotonic()))
