"""A large distributor: its pages, its round with nothing to do, and its diagnosis."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from bench.banco import Banco
from bench.coste import mediana
from bench.taller import Taller


def buscador(taller: Taller, guardada: Path | None) -> Iterator[str]:
    mesa = _mesa(taller, guardada, "-buscador")
    yield from _inflar(mesa, "--buscador", "--inflar", taller.a_escala(1_000_000), taller.a_escala(100_000))
    yield from _por_dentro(mesa, "--buscador", "--veces", taller.veces)


def informes(taller: Taller, guardada: Path | None) -> Iterator[str]:
    mesa = _mesa(taller, guardada, "-informes")
    yield from _inflar(mesa, "--informes", "--inflar", taller.a_escala(1_000_000), taller.a_escala(500_000))
    yield from _por_dentro(mesa, "--informes", "--veces", taller.veces)
    fichero = taller.carpeta / "plazos.csv"
    coste = mesa.medir("exportar_plazos", fichero, "--desde", "2000-01-01", "--hasta", "2099-12-31")
    with fichero.open("rb") as filas:
        yield f"exportar_plazos, {sum(1 for _ in filas) - 1:,} rows: {coste.segundos:.0f} s, {coste.mb} MB"


def registro(taller: Taller) -> Iterator[str]:
    (mesa := _mesa(taller, None, "-registro")).crear()
    mesa.medir("preparar", "--nombre", "Bench", "--gas", "0999", "--electricidad", "0999", "--comunidad", "MD")
    mesa.medir("preparar", "--kwh-por-m3", "11,5")
    tamanos = taller.a_escala(1_000_000), taller.a_escala(500_000)
    yield from _por_dentro(mesa, "inflar", *tamanos, modulo="bench.registro")
    for orden in ("exportar_censo", "exportar_peajes"):
        coste = mesa.medir(orden, fichero := taller.carpeta / f"{orden}.csv")
        yield f"{orden}, {len(fichero.read_bytes().splitlines()) - 1:,} rows: {coste.segundos:.0f} s, {coste.mb} MB"
    yield from _por_dentro(mesa, "medir", taller.veces, modulo="bench.registro")


def accesos(taller: Taller, guardada: Path | None) -> Iterator[str]:
    mesa = _mesa(taller, guardada, "-buscador")
    yield from _inflar(mesa, "--buscador", "--inflar", taller.a_escala(1_000_000), taller.a_escala(100_000))
    yield from _por_dentro(mesa, modulo="bench.accesos")


def _mesa(taller: Taller, guardada: Path | None, sufijo: str = "") -> Banco:
    """With `guardada`, the inflated installation stays in that folder, and a later run starts from it."""
    motor = "postgresql" if taller.servidor else "sqlite"
    mesa = Banco((guardada or taller.carpeta).absolute() / f"{motor}{sufijo}", taller.servidor)
    if not guardada:
        taller.callback(mesa.borrar)
    return mesa


def _inflar(mesa: Banco, *opciones: Any) -> Iterator[str]:
    if (inflada := mesa.carpeta / "inflada").exists():
        mesa.medir("preparar")
    else:
        mesa.crear()
        mesa.medir("demo", "--aqui", "--sin-servir")
        yield from _por_dentro(mesa, *opciones)
        inflada.touch()


def paginas(taller: Taller, guardada: Path | None) -> Iterator[str]:
    mesa = _mesa(taller, guardada)
    yield from _inflar(mesa, "--inflar", taller.a_escala(1_000_000), taller.a_escala(500_000))
    # The first round does whatever is left, so that the others have nothing to do.
    mesa.medir("procesar")
    yield from _por_dentro(mesa, "--veces", taller.veces)
    pares = [(mesa.medir("procesar").segundos, mesa.medir("check").segundos) for _ in range(taller.veces)]
    procesar, check = map(median, zip(*pares, strict=True))
    yield f"idle procesar {procesar:.2f} s, check {check:.2f} s, ratio {procesar / check:.2f}"
    # A demo has things that need a person, which is status 1.
    coste = mediana(mesa.medir("diagnosticar", estados=(0, 1)) for _ in range(taller.veces))
    yield f"diagnosticar {coste.segundos:.1f} s, {coste.mb} MB"


def _por_dentro(mesa: Banco, *opciones: Any, modulo: str = "bench.paginas") -> Iterator[str]:
    with mesa.python("-m", modulo, *opciones, stdout=subprocess.PIPE) as proceso:
        yield from (linea.decode().rstrip() for linea in proceso.stdout or ())
    if proceso.returncode:
        raise SystemExit(f"{proceso.args!r} failed")
