"""What `bench.historia` runs inside the installation that the environment names."""

import os
import sys
import time
from datetime import timedelta
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
django.setup()

from django.conf import settings  # noqa: E402
from django.contrib.auth.models import User  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test import Client  # noqa: E402
from django.urls import reverse  # noqa: E402
from django.utils import timezone  # noqa: E402

from atr.sitio import consola  # noqa: E402
from bench.banco import HOY  # noqa: E402
from maestras.herramientas.borrador import Borrador  # noqa: E402
from maestras.herramientas.en_bloque import insertar, nueva_fila  # noqa: E402
from maestras.herramientas.relacionadas import agrupar  # noqa: E402
from maestras.models import Agente, Contrato, Distribuidora, Lectura, PuntoSuministro, Sector  # noqa: E402
from maestras.registro import aplicacion, escritor  # noqa: E402

NOMBRE = "Banco"
VISITAS = 5


@transaction.atomic
def envejecer(dias: int, cambios: int) -> None:
    """Give every point a reading on each of so many days before today, and so many weekly switches before those."""
    agrupar(puntos := list(PuntoSuministro.objects.all()))
    Contrato.objects.update(desde=HOY - timedelta(days=dias + 7 * (cambios + 1)))
    sector = puntos[0].sector
    suyo, otro = Agente.objects.filter(sector=sector).order_by("-codigo")
    for n in range(cambios, 0, -1):
        fecha, borrador = HOY - timedelta(days=dias + 7 * n), Borrador()
        for punto in puntos:
            nuevo = aplicacion.NuevoContrato(suyo if n % 2 else otro, f"{punto.pk:06d}{n:06d}")
            origen = escritor.Origen(timezone.now(), solicitud=f"X/{nuevo.codigo}", proceso="X")
            aplicacion.aplicar(borrador, punto, aplicacion.Efecto(fecha=fecha, nuevo_contrato=nuevo), origen)
        escritor.guardar(borrador)
    # A day at a time, so that a point's readings lie as far apart in the table as they would in life.
    for n in range(dias, 0, -1):
        valores = dict.fromkeys(["valor"] if sector == Sector.GAS else ["p1", "p2", "p3"], 10_000 - 2 * n)
        fecha = HOY - timedelta(days=n)
        insertar(
            nueva_fila(Lectura, punto_id=p.pk, contador_id=p.contador and p.contador.pk, fecha=fecha, **valores)
            for p in puntos
        )
    # As autovacuum would have, over so long a past.
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")


def visitar() -> float:
    """The seconds that the first point's admin page takes, once a first visit has loaded its templates."""
    cliente = Client(HTTP_HOST=settings.ALLOWED_HOSTS[0])
    cliente.force_login(User.objects.create_superuser("banco"))
    url = reverse("admin:maestras_puntosuministro_change", args=[PuntoSuministro.objects.earliest("pk").pk])
    if (estado := cliente.get(url).status_code) != 200:
        sys.exit(f"{url} answered {estado}.")
    inicio = time.perf_counter()
    for _ in range(VISITAS):
        cliente.get(url)
    return (time.perf_counter() - inicio) / VISITAS


def ordenar(argumentos: list[str]) -> float:
    """The seconds that a command takes after start-up, which would hide much of any growth."""
    sys.argv, inicio = ["relevo", *argumentos], time.perf_counter()
    consola.main()
    return time.perf_counter() - inicio


def main() -> None:
    if Distribuidora.actual().nombre != NOMBRE:
        sys.exit("This runs only on the benchmark's own installations.")
    match sys.argv[1:]:
        case ["envejecer", dias, cambios]:
            envejecer(int(dias), int(cambios))
        case [destino, "visitar"]:
            Path(destino).write_text(str(visitar()))
        case [destino, *argumentos]:
            Path(destino).write_text(str(ordenar(argumentos)))


if __name__ == "__main__":
    main()
