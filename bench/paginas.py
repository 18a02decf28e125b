"""Time the pages on the demo's data and again at a large distributor's size.

    RELEVO_DATOS=/tmp/grande python -m bench.paginas [--puntos N] [--solicitudes N]

It leaves the installation inflated, so give it a demo that you can throw away.
"""

import argparse
import os
import sys
import time
from statistics import median
from typing import Any
from urllib.parse import urlencode

import django

REPETICIONES = 11


def direcciones() -> dict[str, str]:
    """The same addresses serve both sizes."""
    from django.urls import reverse

    from atr.models import Solicitud
    from maestras.models import Contrato

    solicitud = Solicitud.objects.filter(estado="activada", punto__sector="gas", exclusiva=True).earliest("pk")
    contrato = Contrato.objects.filter(hasta=None).exclude(titular_apellido2="").earliest("pk")

    def con(ruta: str, **parametros: Any) -> str:
        return f"{reverse(ruta)}?{urlencode(parametros)}"

    return {
        "Today": reverse("hoy"),
        "List: in progress": reverse("solicitudes"),
        "List: in progress, by CUPS": con("solicitudes", orden="cups"),
        "List: overdue": con("solicitudes", cola="vencidas"),
        "List: one process and retailer": con("solicitudes", proceso=solicitud.proceso, agente=solicitud.agente_id),
        "List: all": con("solicitudes", cola="todas"),
        "List: all, one state and retailer": con("solicitudes", estado="activada", agente=solicitud.agente_id),
        "List: all, a filter that matches none": con("solicitudes", estado="cerrada", proceso=solicitud.proceso),
        "Grid of activations": reverse("activaciones"),
        "Received files": reverse("ficheros"),
        "Refused files": con("ficheros", ver="no_entraron"),
        "Outbound messages": reverse("mensajes"),
        "Outbound messages, one retailer": con("mensajes", destinatario=solicitud.agente_id),
        "Search: CUPS": con("buscar", q=solicitud.cups),
        "Search: start of a CUPS": con("buscar", q=solicitud.cups[:8]),
        "Search: reference": con("buscar", q=solicitud.referencia.lstrip("0")),
        "Search: NIF": con("buscar", q=contrato.titular_documento),
        "Search: surname": con("buscar", q=contrato.titular_apellido1),
        "Search: whole name": con("buscar", q=contrato.titular),
        "Search: name out of order": con("buscar", q=f"{contrato.titular_apellido1} {contrato.titular_nombre}"),
        "Search: common name, no match": con("buscar", q=f"{contrato.titular_nombre} Zzz"),
        "A request": reverse("solicitud", args=[solicitud.pk]),
        "A supply point": reverse("punto", args=[solicitud.cups]),
    }


def medir(paginas: dict[str, str]) -> dict[str, float]:
    """Median milliseconds, redirects included."""
    from django.conf import settings
    from django.contrib.auth.models import User
    from django.test import Client

    cliente = Client(HTTP_HOST=settings.ALLOWED_HOSTS[0])
    cliente.force_login(User.objects.get(username="demo"))
    tiempos: dict[str, list[float]] = {nombre: [] for nombre in paginas}
    # In rounds, so that a busy moment of the machine does not fall on one page. The first round warms up.
    for _ in range(REPETICIONES + 1):
        for nombre, url in paginas.items():
            inicio = time.perf_counter()
            respuesta = cliente.get(url, follow=True)
            tiempos[nombre].append(1000 * (time.perf_counter() - inicio))
            if respuesta.status_code != 200:
                sys.exit(f"{url} answered {respuesta.status_code}.")
    return {nombre: median(medidas[1:]) for nombre, medidas in tiempos.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--puntos", type=int, default=1_000_000)
    parser.add_argument("--solicitudes", type=int, default=500_000)
    opciones = parser.parse_args()
    if not 100 <= opciones.solicitudes <= opciones.puntos:
        parser.error("--solicitudes must be at least 100, and no more than --puntos")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
    django.setup()

    from django.conf import settings
    from django.db import connection

    from atr.demo import instalacion
    from atr.models import Solicitud
    from bench import inflado
    from maestras.models import Distribuidora

    # The folder and the database are named apart, so both must be the demo's.
    if not instalacion.esta_completa(settings.DATOS) or Distribuidora.actual().nombre != instalacion.NOMBRE:
        sys.exit("This fills the database with copies, so it runs only on a demo: see `demo --sin-servir --carpeta`.")
    if Solicitud.objects.filter(pk__gte=inflado.BASE).exists():
        sys.exit("This demo is already inflated: make a new one.")
    paginas, de_la_demo = direcciones(), Solicitud.objects.count()
    antes = medir(paginas)
    print("Inflating the database…", file=sys.stderr)
    inflado.inflar(opciones.puntos, opciones.solicitudes)
    despues = medir(paginas)
    grande = f"{opciones.puntos:,} points, {opciones.solicitudes:,} requests"
    print(f"| Page ({connection.display_name}) | Demo, {de_la_demo} requests (ms) | {grande} (ms) | Ratio |")
    print("|---|--:|--:|--:|")
    for nombre in paginas:
        print(f"| {nombre} | {antes[nombre]:.0f} | {despues[nombre]:.0f} | {despues[nombre] / antes[nombre]:.1f} |")


if __name__ == "__main__":
    main()
