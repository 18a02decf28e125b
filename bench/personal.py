"""Twenty clerks activating switches through the real server while a large import runs."""

import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.cookiejar import CookieJar
from statistics import median
from threading import Event
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener
from uuid import uuid4

from bench.banco import banco

PERSONAS, ACCIONES_POR_PERSONA = 20, 30
SEGUNDOS_PARA_TECLEAR = 2
_OCULTO = re.compile(r'<input type="hidden" name="(csrfmiddlewaretoken|version)" value="([^"]*)"')


class Persona:
    def __init__(self, puerto: int, usuario: str, clave: str) -> None:
        self._raiz = f"http://127.0.0.1:{puerto}"
        self._navegador = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self._enviar("/entrar/", self._abrir("/entrar/"), username=usuario, password=clave)

    def trabajar(self, solicitudes: range, basta: Event) -> list[float]:
        """How long each action took, from the click to the next page."""
        esperas = []
        for pk in solicitudes:
            ruta = f"/solicitudes/{pk}/accion/activar/"
            ocultos = self._abrir(ruta)
            if basta.wait(SEGUNDOS_PARA_TECLEAR):
                break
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


def personal(servidor: str, escala: float) -> Iterator[str]:
    propias, ajenas, clave = PERSONAS * ACCIONES_POR_PERSONA, int(20_000 * escala), uuid4().hex
    with banco(servidor) as mesa:
        mesa.preparar(propias + ajenas)
        mesa.medir(["importar", mesa.cambios(range(propias))])
        mesa.entorno["DJANGO_SUPERUSER_PASSWORD"] = clave
        mesa.medir(["createsuperuser", "--noinput", "--username=banco", "--email="])
        grande, basta = mesa.cambios(range(propias, propias + ajenas)), Event()
        with mesa.sirviendo() as puerto, ThreadPoolExecutor(PERSONAS) as hilos:
            personas = [Persona(puerto, "banco", clave) for _ in range(PERSONAS)]
            turnos = [
                hilos.submit(persona.trabajar, range(numero, propias + 1, PERSONAS), basta)
                for numero, persona in enumerate(personas, 1)
            ]
            try:
                coste = mesa.medir(["importar", grande])
            finally:
                basta.set()
            # Any error of a clerk's is raised here.
            esperas = [espera for turno in turnos for espera in turno.result()]
    yield (
        f"{PERSONAS} clerks while {ajenas:,} requests are imported in {coste.segundos:.0f} s: {len(esperas)} actions, "
        f"no error, median {median(esperas):.2f} s, worst {max(esperas):.2f} s"
    )
