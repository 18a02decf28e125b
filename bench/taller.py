"""What the parts share. Each installation is prepared once and copied for each run, and each message written once."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import date
from itertools import chain, count
from pathlib import Path
from typing import Any

from atr.demo import datos
from atr.demo.mensajes import Remitente
from bench.banco import HOY, Banco
from bench.coste import Coste
from maestras.models import Sector

ENTRANTE, SALIENTE = Remitente("0101", HOY), Remitente("0202", HOY)
ULTIMA_LECTURA = date(2026, 11, 14)
_MENSAJES = {"A1_42": ENTRANTE.cambio, "A1_02": ENTRANTE.cambio_simple, "C1": ENTRANTE.c1}
_AJUSTES = ("--nombre=Banco", "--comunidad=MD", "--kwh-por-m3=11,5")
PUNTOS, LECTURAS = "importar_puntos", "importar_lecturas"


@dataclass(frozen=True, slots=True)
class Registro:
    """An installation with so many points in service and, after `importar_lecturas`, a reading of each."""

    orden: str
    sector: str
    filas: int


def punto(sector: str, numero: int) -> dict[str, Any]:
    return (datos.punto_de_gas if sector == Sector.GAS else datos.cliente_electrico)(numero, SALIENTE.codigo)


def _lectura(sector: str, numero: int) -> dict[str, Any]:
    valores = {"lectura": 1000} if sector == Sector.GAS else {f"lectura_p{n}": 1000 * n for n in (1, 2, 3)}
    return {"cups": datos.cups(numero), "fecha": ULTIMA_LECTURA, **valores}


class Taller(ExitStack):
    """Leaving it removes every installation that it made."""

    def __init__(self, carpeta: Path, servidor: str, *, escala: float, veces: int) -> None:
        super().__init__()
        self.carpeta, self.servidor, self.escala, self.veces = carpeta, servidor, escala, veces
        self._numeros = count()
        self._vacia: Banco | None = None
        self._plantillas: dict[Registro, tuple[Banco, Coste]] = {}

    def a_escala(self, cuantos: int) -> int:
        return max(1, int(cuantos * self.escala))

    @contextmanager
    def banco(self, original: Banco | None = None) -> Iterator[Banco]:
        mesa = Banco(self.carpeta / f"banco-{next(self._numeros)}", self.servidor)
        try:
            mesa.crear(original)
            # Or the run would pay for writing out what prepared it.
            os.sync()
            yield mesa
        finally:
            mesa.borrar()

    def plantilla(self, registro: Registro) -> Banco:
        """To be copied, and never changed."""
        return self._preparada(registro)[0]

    def carga(self, registro: Registro) -> Coste:
        """What loading it costs this time. The first load is kept as its template."""
        if registro not in self._plantillas:
            return self._preparada(registro)[1]
        with ExitStack() as pila:
            return self._cargar(registro, pila)[1]

    def _preparada(self, registro: Registro) -> tuple[Banco, Coste]:
        if registro not in self._plantillas:
            self._plantillas[registro] = self._cargar(registro, self)
        return self._plantillas[registro]

    def _cargar(self, registro: Registro, pila: ExitStack) -> tuple[Banco, Coste]:
        fila: Callable[[str, int], dict[str, Any]]
        if registro.orden == PUNTOS:
            fila, anterior = punto, self._sin_puntos()
        else:
            fila, anterior = _lectura, self.plantilla(Registro(PUNTOS, registro.sector, registro.filas))
        filas = (fila(registro.sector, numero) for numero in range(registro.filas))
        tabla = self.tabla(f"{registro.orden}-{registro.sector}-{registro.filas}", filas)
        mesa = pila.enter_context(self.banco(anterior))
        return mesa, mesa.medir(registro.orden, tabla)

    def _sin_puntos(self) -> Banco:
        if self._vacia is None:
            self._vacia = self.enter_context(self.banco())
            self._vacia.medir("preparar", *_AJUSTES, *(f"--{sector}={datos.DISTRIBUIDORA}" for sector in Sector.values))
            agentes = (
                {"codigo": uno.codigo, "sector": sector, "nombre": "Inventado"}
                for uno in (ENTRANTE, SALIENTE)
                for sector in Sector.values
            )
            self._vacia.medir("importar_agentes", self.tabla("agentes", agentes))
        return self._vacia

    def tabla(self, nombre: str, filas: Iterator[dict[str, Any]]) -> Path:
        if not (ruta := self.carpeta / f"{nombre}.csv").exists():
            with ruta.open("w", encoding="utf-8", newline="") as destino:
                primera = next(filas)
                datos.escribir_tabla(destino, primera, chain([primera], filas))
        return ruta

    def lote(self, proceso: str, puntos: range) -> Path:
        """A folder with a switch of each point, one to a file. Its reference is the point's number plus one."""
        todos, lote = self.carpeta / proceso, self.carpeta / f"{proceso}-{puntos.start}-{puntos.stop}"
        if not lote.exists():
            todos.mkdir(exist_ok=True)
            lote.mkdir()
            for numero in puntos:
                if not (fichero := todos / f"{numero:07d}.xml").exists():
                    fichero.write_bytes(_MENSAJES[proceso](numero + 1, numero))
                (lote / fichero.name).hardlink_to(fichero)
        return lote
