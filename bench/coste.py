"""What a command costs in time and memory, seen from outside."""

import os
import subprocess
import sys
import time
from collections.abc import Collection, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

SEGUNDOS_ENTRE_MUESTRAS = 0.1


@dataclass(frozen=True, slots=True)
class Coste:
    segundos: float
    # The peak of a command and its children together.
    mb: int

    def __add__(self, otro: "Coste") -> "Coste":
        """One after the other."""
        return Coste(self.segundos + otro.segundos, max(self.mb, otro.mb))


def mediana(costes: Iterable[Coste]) -> Coste:
    segundos, mb = zip(*((coste.segundos, coste.mb) for coste in costes), strict=True)
    return Coste(median(segundos), round(median(mb)))


def esperar(proceso: "subprocess.Popen[bytes]", inicio: float, estados: Collection[int] = (0,)) -> Coste:
    """`inicio` is the performance counter from before it was started. `estados` are the statuses that do not fail."""
    kb = 0
    with ThreadPoolExecutor(1) as hilo:
        fin = hilo.submit(lambda: (os.wait4(proceso.pid, 0), time.perf_counter()))
        while not wait([fin], SEGUNDOS_ENTRE_MUESTRAS).done:
            kb = max(kb, _kb_con_sus_hijos(proceso.pid))
    (_, estado, uso), final = fin.result()
    proceso.returncode = os.waitstatus_to_exitcode(estado)
    if proceso.returncode not in estados:
        raise SystemExit(f"{proceso.args!r} failed")
    # With no /proc, all that is known is the largest single process.
    return Coste(final - inicio, kb >> 10 or uso.ru_maxrss >> (20 if sys.platform == "darwin" else 10))


def _kb_con_sus_hijos(pid: int) -> int:
    """The sum of each one's own peak so far. It errs high: pages that they share count twice."""
    kb, carpeta = 0, Path(f"/proc/{pid}")
    with suppress(OSError):
        lineas = (carpeta / "status").read_text().splitlines()
        kb += sum(int(linea.split()[1]) for linea in lineas if linea.startswith("VmHWM:"))
        for hijos in carpeta.glob("task/*/children"):
            kb += sum(_kb_con_sus_hijos(int(hijo)) for hijo in hijos.read_text().split())
    return kb
