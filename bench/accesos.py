"""What the log of personal data costs, on the demo that the environment names. See `bench.grande`."""

import os
import sqlite3
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

from bench.paginas import abrir, exigir_una_demo, milisegundos

# isort: split
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client, modify_settings
from django.urls import reverse
from django.utils import timezone

from atr.models import Acceso, Solicitud
from atr.privacidad.accesos import diario
from atr.privacidad.accesos.consultas import accesos_a
from atr.privacidad.accesos.lector import leyendo
from maestras.herramientas.hojas.escritor import Hoja, como_csv
from maestras.models import PuntoSuministro

VECES = 40


def _cliente(url: str) -> Client:
    cliente = Client(HTTP_HOST=settings.ALLOWED_HOSTS[0])
    cliente.force_login(User.objects.get(username="demo"))
    # Its first page fixes its middleware.
    abrir(cliente, url)
    return cliente


def _paginas(solicitud: Solicitud) -> None:
    punto = reverse("punto", args=[solicitud.cups])
    con = _cliente(punto)
    with modify_settings(MIDDLEWARE={"remove": "atr.web.accesos.con_registro_de_accesos"}):
        sin = _cliente(punto)
    for url in (punto, reverse("solicitud", args=[solicitud.pk]), reverse("solicitudes")):
        pares = [[milisegundos(partial(abrir, uno, url), 1) for uno in (con, sin)] for _ in range(VECES)]
        print(f"{url}: {median(b for _, b in pares):.0f} ms, and the log adds {median(a - b for a, b in pares):.1f}")
    if connection.vendor == "sqlite":
        con = _cliente(punto)
        diario.volcar()
        antes = Acceso.objects.count()
        with closing(sqlite3.connect(connection.settings_dict["NAME"])) as lote:
            lote.execute("BEGIN IMMEDIATE")
            ms = milisegundos(partial(abrir, con, punto), VECES - 1)
            propia = milisegundos(partial(abrir, con, reverse("accesos")), 1)
        diario.volcar()
        anotadas = Acceso.objects.count() - antes
        print(f"behind a write lock: a point {ms:.0f} ms, the log {propia:.0f} ms; {anotadas} of {VECES} logged")


def _exportacion(cups: str) -> None:
    filas = PuntoSuministro.objects.values_list("cups").iterator(2000)
    inicio = time.perf_counter()
    with leyendo("bench", Acceso.Via.ORDEN, "bench"), Path(os.devnull).open("wb") as destino:
        destino.writelines(como_csv(Hoja("Puntos", {"cups": 24}, filas), timezone.get_current_timezone()))
    escrita = time.perf_counter()
    diario.volcar()
    segundos = f"{escrita - inicio:.1f} s to write and log, {time.perf_counter() - escrita:.1f} s for the round"
    acceso = accesos_a([cups]).filter(quien="bench").latest("momento")
    guardadas = acceso.bloques.count() + acceso.sueltos.count()
    print(f"an export of {PuntoSuministro.objects.count():,} CUPS: {segundos}, {guardadas} rows")
    print(f"who read one point: {milisegundos(lambda: list(accesos_a([cups])), 5):.0f} ms")


def medir() -> None:
    solicitud = Solicitud.objects.exclude(punto=None).earliest("pk")
    _paginas(solicitud)
    _exportacion(solicitud.cups)


if __name__ == "__main__":
    exigir_una_demo()
    medir()
