"""Bulk work: requests against the peer, how they scale, loading points, and cron."""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.banco import ENTRANTE, Banco, Coste, banco

FICHEROS_DEL_PAR = 4000


def _ritmo_del_par(lote: Path) -> float:
    """gestionatr reading and validating the same files."""
    from gestionatr.input.messages import A1_42

    ficheros = sorted(lote.iterdir())[:FICHEROS_DEL_PAR]
    inicio = time.perf_counter()
    for fichero in ficheros:
        A1_42(fichero.read_bytes()).parse_xml()
    return len(ficheros) / (time.perf_counter() - inicio)


def _responder(mesa: Banco, solicitudes: int, trabajadores: int) -> tuple[Coste, Path]:
    mesa.preparar(solicitudes)
    lotes = [mesa.cambios(range(primero, solicitudes, trabajadores)) for primero in range(trabajadores)]
    coste = mesa.medir(*(["importar", lote] for lote in lotes)) + mesa.medir(["procesar"])
    if mesa.enviados() != 2 * solicitudes:
        raise SystemExit("Some request did not get its A2 and its A2S")
    return coste, lotes[0]


def ritmo(servidor: str, escala: float) -> Iterator[str]:
    solicitudes = int(20_000 * escala)
    for trabajadores in (1, 2):
        with banco(servidor) as mesa:
            coste, lote = _responder(mesa, solicitudes, trabajadores)
            propio, par = solicitudes / coste.segundos, _ritmo_del_par(lote)
        yield (
            f"{solicitudes:,} requests, {trabajadores} worker(s): {propio:.0f}/s, gestionatr {par:.0f}/s, "
            f"ratio {propio / par:.2f}, {coste.mb} MB"
        )


def volumen(servidor: str, escala: float) -> Iterator[str]:
    ritmos = []
    for solicitudes in (int(10_000 * escala), int(100_000 * escala)):
        with banco(servidor) as mesa:
            coste, _ = _responder(mesa, solicitudes, 1)
        ritmos.append(solicitudes / coste.segundos)
        yield f"{solicitudes:,} requests: {ritmos[-1]:.0f}/s ({ritmos[-1] / ritmos[0]:.0%}), {coste.mb} MB"


def puntos(servidor: str, escala: float) -> Iterator[str]:
    for filas in (int(100_000 * escala), int(1_000_000 * escala)):
        with banco(servidor) as mesa:
            coste = mesa.preparar(filas)
        yield f"{filas:,} points: {coste.segundos:.0f} s, {filas / coste.segundos:.0f}/s, {coste.mb} MB"


def cron(servidor: str, escala: float) -> Iterator[str]:
    with banco(servidor) as mesa:
        mesa.preparar(3)
        pares = [(mesa.medir(["procesar"]).segundos, mesa.medir(["check"]).segundos) for _ in range(7)]
        procesar, check = (median(tiempos) for tiempos in zip(*pares, strict=True))
        yield f"idle procesar {procesar:.2f} s, check {check:.2f} s, ratio {procesar / check:.2f}"
        with mesa.sirviendo():
            yield f"inbox to outbox under servir, worst of 3: {max(_espera(mesa, n) for n in range(3)):.0f} s"


def _espera(mesa: Banco, numero: int) -> float:
    inicio = time.perf_counter()
    (mesa.buzon / "entrada" / f"{numero}.xml").write_bytes(ENTRANTE.cambio(numero + 1, numero))
    while mesa.enviados() < 2 * (numero + 1) and time.perf_counter() - inicio < 120:
        time.sleep(0.1)
    return time.perf_counter() - inicio
