"""Bulk work: switches against the peer, how they scale, and loading the register."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from bench.banco import MANANA
from bench.coste import Coste, mediana
from bench.taller import ENTRANTE, LECTURAS, PUNTOS, Registro, Taller
from maestras.models import Sector

FICHEROS_DEL_PAR = 1500


@dataclass(frozen=True, slots=True)
class Trabajo:
    proceso: str
    sector: str
    # The last load that its register needs.
    carga: str
    # Whether it goes on to its activation, the next day.
    activa: bool = True
    a_mano: bool = False


TRABAJOS = {
    "answer": Trabajo("A1_42", Sector.GAS, PUNTOS, activa=False),
    "gas": Trabajo("A1_02", Sector.GAS, LECTURAS),
    "power": Trabajo("C1", Sector.ELECTRICIDAD, LECTURAS),
    "typed": Trabajo("A1_42", Sector.GAS, PUNTOS, a_mano=True),
}


def _hacer(taller: Taller, trabajo: Trabajo, solicitudes: int) -> Coste:
    """Every command from its start-up, until the last message is on disk."""
    lote = taller.lote(trabajo.proceso, range(solicitudes))
    with taller.banco(taller.plantilla(Registro(trabajo.carga, trabajo.sector, solicitudes))) as mesa:
        coste = mesa.medir("importar", lote) + mesa.medir("procesar")
        mesa.ir_a(MANANA)
        if trabajo.a_mano:
            ids = (ENTRANTE.id(trabajo.proceso, numero + 1) for numero in range(solicitudes))
            filas = ({"id": uno, "accion": "activar", "lectura": 5} for uno in ids)
            coste += mesa.medir("tramitar", "--fichero", taller.tabla(f"activar-{solicitudes}", filas))
        if trabajo.activa:
            coste += mesa.medir("procesar")
        if list((enviados := mesa.enviados()).values()) != [solicitudes] * (4 if trabajo.activa else 2):
            raise SystemExit(f"Some of {solicitudes} requests did not get all its messages: {dict(enviados)}")
    return coste


def _segundos_del_par(proceso: str, ficheros: Sequence[Path]) -> float:
    """gestionatr only reading and validating them."""
    from gestionatr.input import messages

    inicio = time.perf_counter()
    for fichero in ficheros:
        mensaje = getattr(messages, proceso)(fichero.read_bytes())
        mensaje.parse_xml()
        if not mensaje.valid:
            raise SystemExit(f"gestionatr refuses {fichero}")
    return time.perf_counter() - inicio


def ritmo(taller: Taller, trabajos: Sequence[str]) -> Iterator[str]:
    solicitudes = taller.a_escala(20_000)
    for nombre in trabajos or TRABAJOS:
        trabajo, vueltas = TRABAJOS[nombre], []
        muestra = sorted(taller.lote(trabajo.proceso, range(solicitudes)).iterdir())[:FICHEROS_DEL_PAR]
        for vuelta in range(1, taller.veces + 1):
            # The peer runs before and after, since the machine's speed drifts.
            antes = _segundos_del_par(trabajo.proceso, muestra)
            coste = _hacer(taller, trabajo, solicitudes)
            par = 2 * len(muestra) / (antes + _segundos_del_par(trabajo.proceso, muestra))
            propio = solicitudes / coste.segundos
            vueltas.append((propio, par, propio / par, coste.mb))
            yield f"  {nombre}, run {vuelta}: {propio:.0f}/s, ratio {propio / par:.2f}"
        propio, par, razon, mb = map(median, zip(*vueltas, strict=True))
        cifras = f"{propio:.0f}/s, gestionatr {par:.0f}/s, ratio {razon:.2f}, {mb:.0f} MB"
        yield f"{nombre}, {solicitudes:,} requests: {cifras}"


def _comparar(taller: Taller, que: str, tamanos: Sequence[int], medir: Callable[[int], Coste]) -> Iterator[str]:
    """The two sizes take turns, since the machine's speed drifts."""
    menor, mayor = map(taller.a_escala, tamanos)
    vueltas: list[tuple[Coste, Coste]] = []
    for vuelta in range(1, taller.veces + 1):
        vueltas.append((poco := medir(menor), mucho := medir(mayor)))
        yield f"  {que}, run {vuelta}: {menor / poco.segundos:.0f}/s and {mayor / mucho.segundos:.0f}/s"
    ritmos: list[float] = []
    for cuantos, coste in zip((menor, mayor), map(mediana, zip(*vueltas, strict=True)), strict=True):
        ritmos.append(cuantos / coste.segundos)
        tanto = f" ({ritmos[-1] / ritmos[0]:.0%} of the smaller's rate)" if len(ritmos) > 1 else ""
        yield f"{cuantos:,} {que}: {coste.segundos:.1f} s, {ritmos[-1]:.0f}/s{tanto}, {coste.mb} MB"


def volumen(taller: Taller, trabajos: Sequence[str]) -> Iterator[str]:
    for nombre in trabajos or ["gas"]:
        hacer = partial(_hacer, taller, TRABAJOS[nombre])
        yield from _comparar(taller, f"requests of {nombre}", (10_000, 100_000), hacer)


def _cargas(taller: Taller, que: str, orden: str) -> Iterator[str]:
    return _comparar(taller, que, (100_000, 1_000_000), lambda filas: taller.carga(Registro(orden, Sector.GAS, filas)))


def puntos(taller: Taller) -> Iterator[str]:
    return _cargas(taller, "points", PUNTOS)


def lecturas(taller: Taller) -> Iterator[str]:
    return _cargas(taller, "readings", LECTURAS)
