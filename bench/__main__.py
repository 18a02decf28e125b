import os
import platform
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
django.setup()

from bench import lotes  # noqa: E402
from bench.cron import cron  # noqa: E402
from bench.grande import accesos, buscador, informes, paginas, registro  # noqa: E402
from bench.historia import historia  # noqa: E402
from bench.personal import personal  # noqa: E402
from bench.taller import Taller  # noqa: E402


def main() -> None:
    partes: dict[str, Callable[[], Iterator[str]]] = {
        "ritmo": lambda: lotes.ritmo(taller, opciones.trabajo),
        "personal": lambda: personal(taller),
        "cron": lambda: cron(taller),
        "volumen": lambda: lotes.volumen(taller, opciones.trabajo),
        "puntos": lambda: lotes.puntos(taller),
        "lecturas": lambda: lotes.lecturas(taller),
        "historia": lambda: historia(taller),
        "paginas": lambda: paginas(taller, opciones.guardar),
        "informes": lambda: informes(taller, opciones.guardar),
        "registro": lambda: registro(taller),
        "accesos": lambda: accesos(taller, opciones.guardar),
        "buscador": lambda: buscador(taller, opciones.guardar),
    }
    lector = ArgumentParser(prog="python -m bench", description="Relevo's benchmark.")
    lector.add_argument("partes", nargs="*", help=f"any of {', '.join(partes)}; all by default")
    lector.add_argument("--postgres", default="", metavar="URL", help="a server to use in place of SQLite")
    lector.add_argument("--escala", type=float, default=1, help="multiplies every size")
    lector.add_argument("--veces", type=int, default=3, help="each figure is the median of so many runs; 3 by default")
    lector.add_argument(
        "--trabajo",
        action="append",
        default=[],
        choices=lotes.TRABAJOS,
        help="a job for ritmo (all by default) and volumen (gas by default); it may be repeated",
    )
    lector.add_argument(
        "--guardar", type=Path, metavar="CARPETA", help="keeps and reuses the data of paginas, informes and buscador"
    )
    opciones = lector.parse_args()
    if desconocidas := set(opciones.partes) - partes.keys():
        lector.error(f"unknown: {', '.join(desconocidas)}")
    if opciones.veces < 1 or opciones.escala < 0.001:
        lector.error("--veces is at least 1, and --escala at least 0.001")
    motor = "PostgreSQL" if opciones.postgres else "SQLite"
    maquina = f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}"
    print(f"{motor}, {maquina}; medians of {opciones.veces}", flush=True)
    with (
        TemporaryDirectory(prefix="relevo-bench-") as carpeta,
        Taller(Path(carpeta), opciones.postgres.rstrip("/"), escala=opciones.escala, veces=opciones.veces) as taller,
    ):
        for nombre in opciones.partes or partes:
            for linea in partes[nombre]():
                print(f"{nombre}: {linea}", flush=True)


main()
