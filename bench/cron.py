"""How long a request that nobody imports waits for its answer."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.banco import Banco
from bench.taller import PUNTOS, Registro, Taller
from maestras.models import Sector

MAX_SEGUNDOS = 120


def cron(taller: Taller) -> Iterator[str]:
    ficheros = sorted(taller.lote("A1_42", range(taller.veces)).iterdir())
    with taller.banco(taller.plantilla(Registro(PUNTOS, Sector.GAS, taller.veces))) as mesa, mesa.sirviendo():
        yield f"inbox to outbox under servir: {median(_espera(mesa, fichero) for fichero in ficheros):.0f} s"


def _espera(mesa: Banco, fichero: Path) -> float:
    inicio, antes, destino = time.perf_counter(), mesa.enviados().total(), mesa.buzon / "entrada" / fichero.name
    (en_camino := mesa.carpeta / fichero.name).write_bytes(fichero.read_bytes())
    os.utime(en_camino, (mesa.ahora, mesa.ahora))
    en_camino.rename(destino)
    while mesa.enviados().total() < antes + 2:
        if time.perf_counter() - inicio > MAX_SEGUNDOS:
            raise SystemExit(f"{fichero.name} was not answered")
        time.sleep(0.1)
    return time.perf_counter() - inicio
