import os
import platform
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
django.setup()

from bench import lotes  # noqa: E402
from bench.banco import PROYECTO, banco  # noqa: E402
from bench.personal import personal  # noqa: E402


def paginas(servidor: str, escala: float) -> Iterator[str]:
    with banco(servidor) as mesa:
        mesa.medir(["demo", "--aqui", "--sin-servir"])
        orden = [sys.executable, "-m", "bench.paginas", f"--puntos={int(1e6 * escala)}"]
        orden.append(f"--solicitudes={int(5e5 * escala)}")
        yield "\n" + subprocess.check_output(orden, cwd=PROYECTO, env=mesa.entorno, text=True)


PRUEBAS = {
    prueba.__name__: prueba for prueba in (lotes.ritmo, lotes.cron, personal, lotes.volumen, lotes.puntos, paginas)
}


def main() -> None:
    lector = ArgumentParser(prog="python -m bench", description="Relevo's benchmark.")
    lector.add_argument("pruebas", nargs="*", help=f"any of {', '.join(PRUEBAS)}; all by default")
    lector.add_argument("--postgres", default="", metavar="URL", help="a server to use in place of SQLite")
    lector.add_argument("--escala", type=float, default=1, help="multiplies every size")
    opciones = lector.parse_args()
    if desconocidas := set(opciones.pruebas) - PRUEBAS.keys():
        lector.error(f"unknown: {', '.join(desconocidas)}")
    motor = "PostgreSQL" if opciones.postgres else "SQLite"
    print(f"{motor}, Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}")
    for nombre in opciones.pruebas or PRUEBAS:
        for linea in PRUEBAS[nombre](opciones.postgres.rstrip("/"), opciones.escala):
            print(f"{nombre}: {linea}", flush=True)


main()
