"""The same work on a short past, and on one ten times as long."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from atr.demo import datos
from bench.banco import HOY, MANANA, Banco
from bench.coste import Coste, esperar, mediana
from bench.taller import ENTRANTE, LECTURAS, PUNTOS, SALIENTE, Registro, Taller
from maestras.models import Sector

VECES_MAS = 10


@dataclass(frozen=True, slots=True)
class Caso:
    # With a gap for the size of its past.
    titulo: str
    pasado: int
    sector: str
    puntos: int
    # Of rows, requests, files or pages.
    cuantos: int
    preparar: Callable[[Banco, int], object]
    hacer: Callable[[Banco, int], Coste]


def _por_dentro(mesa: Banco, *argumentos: Any) -> Coste:
    return esperar(mesa.python("-m", "bench.pasado", *argumentos), time.perf_counter())


def _medir(mesa: Banco, *argumentos: Any) -> Coste:
    """Its time is without start-up."""
    coste = _por_dentro(mesa, segundos := mesa.carpeta / "segundos", *argumentos)
    return Coste(float(segundos.read_text()), coste.mb)


def _exigir(mesa: Banco, mensajes: int) -> None:
    if (enviados := mesa.enviados()).total() != mensajes:
        raise SystemExit(f"Expected {mensajes} messages, and got {dict(enviados)}")


def _con_lecturas(mesa: Banco, dias: int) -> None:
    _por_dentro(mesa, "envejecer", dias, 0)


def _tabla_del_dia(taller: Taller, puntos: int, mesa: Banco, dias: int) -> Coste:
    del_dia = ({"cups": datos.cups(n), "fecha": HOY, "lectura": 10_000} for n in range(puntos))
    antigua = {"cups": datos.cups(0), "fecha": HOY - timedelta(days=dias), "lectura": 1}
    return _medir(mesa, LECTURAS, taller.tabla(f"del-dia-{dias}", chain(del_dia, [antigua])))


def _con_lecturas_y_cambios(mesa: Banco, dias: int) -> None:
    _por_dentro(mesa, "envejecer", dias, dias // 10)


def _cambios(taller: Taller, proceso: str, puntos: int, mesa: Banco, dias: int) -> Coste:
    coste = _medir(mesa, "importar", taller.lote(proceso, range(puntos))) + _medir(mesa, "procesar")
    mesa.ir_a(MANANA)
    coste += _medir(mesa, "procesar")
    _exigir(mesa, 4 * puntos)
    return coste


def _con_procesados(mesa: Banco, cuantos: int) -> None:
    for numero in range(1, cuantos + 1):
        (mesa.buzon / "procesados" / ("A102.xml" if numero == 1 else f"A102_{numero}.xml")).touch()


def _homonimos(ficheros: int, mesa: Banco, procesados: int) -> Coste:
    for numero in range(ficheros):
        (carpeta := mesa.buzon / "entrada" / str(numero)).mkdir()
        (carpeta / "A102.xml").write_bytes(ENTRANTE.cambio_simple(numero + 1, numero))
        os.utime(carpeta / "A102.xml", (mesa.ahora - 300,) * 2)
    coste = _medir(mesa, "procesar")
    _exigir(mesa, 2 * ficheros)
    return coste


def _de_reclamaciones(taller: Taller, referencias: range) -> Path:
    if not (carpeta := taller.carpeta / f"reclamaciones-{referencias.start}-{referencias.stop}").exists():
        carpeta.mkdir()
        for numero in referencias:
            contenido = SALIENTE.reclamacion(numero + 1, 0, extrainfo=f"No está de acuerdo con la factura {numero}.")
            (carpeta / f"{numero:07d}.xml").write_bytes(contenido)
    return carpeta


def _con_reclamaciones(taller: Taller, mesa: Banco, abiertas: int) -> None:
    mesa.medir("importar", _de_reclamaciones(taller, range(abiertas)))
    mesa.medir("procesar")


def _reclamar(taller: Taller, nuevas: int, mesa: Banco, abiertas: int) -> Coste:
    coste = _medir(mesa, "importar", _de_reclamaciones(taller, range(abiertas, abiertas + nuevas)))
    coste += _medir(mesa, "procesar")
    _exigir(mesa, abiertas + nuevas)
    return coste


def _casos(taller: Taller) -> Iterator[Caso]:
    """The scale changes the work, and never its past."""
    filas, cambios, cien = map(taller.a_escala, (1000, 250, 100))
    hacer = partial(_tabla_del_dia, taller, filas)
    yield Caso("a day's table, after {:,} daily readings", 40, Sector.GAS, filas, filas, _con_lecturas, hacer)
    for proceso, sector in (("A1_02", Sector.GAS), ("C1", Sector.ELECTRICIDAD)):
        titulo = f"{proceso} through to activation, after {{:,}} daily readings and a tenth as many switches"
        hacer = partial(_cambios, taller, proceso, cambios)
        yield Caso(titulo, 40, sector, cambios, cambios, _con_lecturas_y_cambios, hacer)
    hacer = partial(_homonimos, cien)
    yield Caso("files of one name, after {:,} of it", 5000, Sector.GAS, cien, cien, _con_procesados, hacer)
    preparar, hacer = partial(_con_reclamaciones, taller), partial(_reclamar, taller, cien)
    yield Caso("claims on a point with {:,} open", 100, Sector.GAS, 1, cien, preparar, hacer)
    yield Caso(
        "the admin page of a point with {:,} switches",
        *(15, Sector.GAS, 1, 1),
        preparar=lambda mesa, cuantos: _por_dentro(mesa, "envejecer", 0, cuantos),
        hacer=lambda mesa, cuantos: _medir(mesa, "visitar"),
    )


def historia(taller: Taller) -> Iterator[str]:
    for caso in _casos(taller):
        costes: dict[int, list[Coste]] = {caso.pasado: [], VECES_MAS * caso.pasado: []}
        with ExitStack() as pila:
            original = taller.plantilla(Registro(PUNTOS, caso.sector, caso.puntos))
            plantillas = {pasado: pila.enter_context(taller.banco(original)) for pasado in costes}
            for pasado, plantilla in plantillas.items():
                caso.preparar(plantilla, pasado)
            # The two take turns, since the machine's speed drifts.
            for pasado in list(costes) * taller.veces:
                with taller.banco(plantillas[pasado]) as mesa:
                    costes[pasado].append(caso.hacer(mesa, pasado))
        poco, mucho = map(mediana, costes.values())
        for pasado, coste in zip(costes, (poco, mucho), strict=True):
            yield f"{caso.titulo.format(pasado)}: {1000 * coste.segundos / caso.cuantos:.2f} ms each, {coste.mb} MB"
        yield f"  ratios: time {mucho.segundos / poco.segundos:.2f}, memory {mucho.mb / poco.mb:.2f}"
