"""Twenty clerks activating switches through the real server, during a large import and the round that activates it."""

import os
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.cookiejar import CookieJar
from queue import SimpleQueue
from statistics import median
from subprocess import Popen
from threading import Event
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener
from uuid import uuid4

from bench.banco import MANANA, Banco
from bench.taller import ENTRANTE, LECTURAS, PUNTOS, Registro, Taller, punto
from maestras.models import Sector

PERSONAS = 20
SEGUNDOS_PARA_TECLEAR = 2
# Enough for six minutes of their work.
PROPIAS = 3600
_OCULTO = re.compile(r'<input type="hidden" name="(csrfmiddlewaretoken|version)" value="([^"]*)"')


class Oficina:
    """The clerks share one session, and take their requests from one pile."""

    def __init__(self, puerto: int, clave: str, solicitudes: range) -> None:
        self._raiz = f"http://127.0.0.1:{puerto}"
        self._navegador = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self._enviar("/entrar/", self._abrir("/entrar/"), username="banco", password=clave)
        self._pila: SimpleQueue[int] = SimpleQueue()
        for pk in solicitudes:
            self._pila.put(pk)

    def mientras(self, trabajo: Callable[[], object]) -> tuple[float, ...]:
        """The seconds that it takes, the actions done meanwhile, and their median and worst wait."""
        basta, inicio = Event(), time.perf_counter()
        with ThreadPoolExecutor(PERSONAS) as hilos:
            turnos = [hilos.submit(self._trabajar, puesto, basta) for puesto in range(PERSONAS)]
            try:
                trabajo()
            finally:
                basta.set()
            segundos = time.perf_counter() - inicio
            # Any error of a clerk's is raised here.
            esperas = [espera for turno in turnos for espera in turno.result()]
        return segundos, len(esperas), median(esperas), max(esperas)

    def _trabajar(self, puesto: int, basta: Event) -> list[float]:
        """How long each action took, from the click to the next page."""
        esperas = []
        # They do not all click at once.
        pausa = SEGUNDOS_PARA_TECLEAR * puesto / PERSONAS
        while not basta.wait(pausa):
            pk, pausa = self._pila.get_nowait(), SEGUNDOS_PARA_TECLEAR
            ruta = f"/solicitudes/{pk}/accion/activar/"
            ocultos = self._abrir(ruta)
            inicio = time.perf_counter()
            if not self._enviar(ruta, ocultos, lectura="100").endswith(f"/solicitudes/{pk}/"):
                raise RuntimeError(f"Request {pk} was not activated")
            esperas.append(time.perf_counter() - inicio)
        return esperas

    def _abrir(self, ruta: str) -> dict[str, str]:
        with self._navegador.open(self._raiz + ruta, timeout=120) as respuesta:
            return dict(_OCULTO.findall(respuesta.read().decode()))

    def _enviar(self, ruta: str, ocultos: dict[str, str], **campos: str) -> str:
        with self._navegador.open(self._raiz + ruta, urlencode(ocultos | campos).encode(), timeout=120) as respuesta:
            respuesta.read()
            return str(respuesta.url)


def _con_su_trabajo(taller: Taller, mesa: Banco, numeros: range, clave: str) -> None:
    """The clerks' switches are the first requests. Their points have no readings, so no round activates them."""
    mesa.medir(PUNTOS, taller.tabla("del-personal", (punto(Sector.GAS, numero) for numero in numeros)))
    mesa.medir("importar", taller.lote("A1_42", numeros))
    mesa.medir("procesar")
    mesa.entorno["DJANGO_SUPERUSER_PASSWORD"] = clave
    mesa.medir("createsuperuser", "--noinput", "--username=banco", "--email=")


def _activadas(mesa: Banco) -> int:
    nombres = os.listdir(mesa.buzon / "salida" / ENTRANTE.codigo)  # noqa: PTH208 - far quicker than paths
    return sum(nombre.endswith("_A302.xml") for nombre in nombres)


def _hasta_activarlas(mesa: Banco, ronda: "Popen[bytes]", cuantas: int) -> None:
    """Not until the round ends, since it goes on for as long as the clerks keep giving it messages to write."""
    while ronda.poll() is None and _activadas(mesa) < cuantas:
        time.sleep(1)


def personal(taller: Taller) -> Iterator[str]:
    ajenas, propias, clave = taller.a_escala(20_000), max(taller.a_escala(PROPIAS), PROPIAS // 10), uuid4().hex
    lote, vueltas = taller.lote("A1_02", range(ajenas)), []
    with taller.banco(taller.plantilla(Registro(LECTURAS, Sector.GAS, ajenas))) as plantilla:
        _con_su_trabajo(taller, plantilla, range(ajenas, ajenas + propias), clave)
        for vuelta in range(1, taller.veces + 1):
            with taller.banco(plantilla) as mesa, mesa.sirviendo() as puerto:
                oficina = Oficina(puerto, clave, range(1, propias + 1))
                # A server's first pages load templates and schemas, which is no wait that the import causes.
                oficina.mientras(partial(time.sleep, SEGUNDOS_PARA_TECLEAR))
                al_importar = oficina.mientras(partial(mesa.medir, "importar", lote))
                mesa.medir("procesar")
                # The server keeps its clock, so that all are activated by the one round that is timed.
                mesa.ir_a(MANANA)
                with mesa.python("manage.py", "procesar") as ronda:
                    al_activar = oficina.mientras(partial(_hasta_activarlas, mesa, ronda, ajenas))
                if ronda.returncode or _activadas(mesa) != ajenas:
                    raise SystemExit(f"The round failed, with {_activadas(mesa)} of {ajenas} switches activated")
            vueltas.append((al_importar, al_activar))
            yield f"  run {vuelta}: worst wait {al_importar[-1]:.2f} s importing, {al_activar[-1]:.2f} s activating"
    for que, cifras in zip(("imported", "activated"), zip(*vueltas, strict=True), strict=True):
        segundos, acciones, espera, peor = map(median, zip(*cifras, strict=True))
        yield (
            f"{PERSONAS} clerks while {ajenas:,} switches are {que} in {segundos:.0f} s: {acciones:.0f} actions, "
            f"no error, median wait {espera:.2f} s, worst {peor:.2f} s"
        )
