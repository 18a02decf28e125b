"""Time the pages of the installation that the environment names, or else inflate it. See `bench.grande`."""

import os
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from importlib import import_module
from statistics import median

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
django.setup()

from django.conf import settings  # noqa: E402
from django.contrib.auth.models import User  # noqa: E402
from django.test import Client  # noqa: E402
from django.utils import timezone  # noqa: E402

from atr.demo import instalacion  # noqa: E402
from atr.explotacion import resumen_diario  # noqa: E402
from atr.models import Solicitud  # noqa: E402
from bench import inflado  # noqa: E402
from bench.direcciones import busquedas, de_informes, direcciones  # noqa: E402
from maestras.models import Distribuidora, Lectura, PuntoSuministro  # noqa: E402

MAX_MS = 200


def milisegundos(hacer: Callable[[], object], veces: int, resumir: Callable[[list[float]], float] = median) -> float:
    """The median, after one more that warms up."""
    tiempos = []
    for _ in range(veces + 1):
        inicio = time.perf_counter()
        hacer()
        tiempos.append(1000 * (time.perf_counter() - inicio))
    return resumir(tiempos[1:])


def abrir(cliente: Client, url: str) -> None:
    if (estado := cliente.get(url, follow=True).status_code) != 200:
        sys.exit(f"{url} answered {estado}.")


def entrar() -> Client:
    cliente = Client(HTTP_HOST=settings.ALLOWED_HOSTS[0])
    cliente.force_login(User.objects.get(username="demo"))
    cuentas = (modelo.objects.count() for modelo in (PuntoSuministro, Lectura, Solicitud))
    print("{:,} points, {:,} readings, {:,} requests".format(*cuentas), flush=True)
    return cliente


def medir_informes(veces: int) -> None:
    cliente = entrar()
    for periodo, paginas in de_informes().items():
        tiempos = {nombre: milisegundos(partial(abrir, cliente, url), veces, min) for nombre, url in paginas.items()}
        cada_uno = ", ".join(f"{nombre} {ms:.0f}" for nombre, ms in tiempos.items())
        print(f"{periodo}, best of {veces}, in ms: {cada_uno}", flush=True)


def medir(veces: int, *, solo_buscar: bool) -> None:
    cliente, lentas = entrar(), []
    for grupo, paginas in (busquedas if solo_buscar else direcciones)().items():
        tiempos = {url: milisegundos(partial(abrir, cliente, url), veces) for url in paginas}
        peor = max(paginas, key=tiempos.__getitem__)
        resumen = f"median {median(tiempos.values()):.0f} ms, slowest {tiempos[peor]:.0f} ms ({peor})"
        print(f"{grupo}, {len(paginas)} pages: {resumen}", flush=True)
        lentas += [f"{url} ({ms:.0f} ms)" for url, ms in tiempos.items() if ms > MAX_MS]
    print(f"over {MAX_MS} ms: {', '.join(lentas) or 'none'}")
    if not solo_buscar:
        print(f"the daily e-mail: {milisegundos(partial(resumen_diario.redactar, timezone.localdate()), veces):.0f} ms")


def exigir_una_demo() -> None:
    # It sets the collector as the server has it.
    import_module("atr.sitio.wsgi")
    # The folder and the database are named apart, so both must be the demo's.
    if not instalacion.esta_completa(settings.DATOS) or Distribuidora.actual().nombre != instalacion.NOMBRE:
        sys.exit("This runs only on a demo.")


def main() -> None:
    lector = ArgumentParser(description=__doc__)
    lector.add_argument("--inflar", nargs=2, type=int, metavar=("PUNTOS", "SOLICITUDES"))
    lector.add_argument("--veces", type=int, default=3)
    lector.add_argument("--buscador", action="store_true", help="only the searches, which need no readings")
    lector.add_argument("--informes", action="store_true", help="only the reports, with no cycle of readings")
    opciones = lector.parse_args()
    exigir_una_demo()
    if opciones.inflar:
        con_lecturas = not (opciones.buscador or opciones.informes)
        inflado.inflar(*opciones.inflar, con_lecturas=con_lecturas, con_buscador=not opciones.informes)
    elif opciones.informes:
        medir_informes(opciones.veces)
    else:
        medir(opciones.veces, solo_buscar=opciones.buscador)


if __name__ == "__main__":
    main()
