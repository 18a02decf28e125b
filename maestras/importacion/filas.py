"""The rows of a table of supply points, cleaned and shared among the point, its contract and its meter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from django.db import models

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.importacion.comun import Vistos, causa_de, leer_celdas
from maestras.models import PuntoSuministro
from maestras.registro.columnas import LECTORES, TABLAS, Lector, lector_de, tabla_de
from maestras.registro.tabla_de_puntos import GRUPOS, como_columnas, es_lo_guardado, filas_de
from maestras.tablas.codigos import Codigos
from maestras.tablas.direcciones import completar_direcciones

OBLIGATORIAS = ("cups", "sector", "estado")


@dataclass(slots=True)
class FilaDePunto:
    """A clean row, by model field. A blank cell is left out like an absent column, unless it is to empty its field."""

    linea: int
    punto: dict[str, Any]
    contrato: dict[str, Any]
    contador: dict[str, Any]
    autoconsumo: dict[str, Any] = field(default_factory=dict)
    # As the file has them, by column.
    celdas: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class _Leida:
    fila: Fila
    datos: dict[str, Any]
    errores: dict[str, str]


def _lectores(columnas: list[str], sector: str) -> dict[str, Lector]:
    codigos = Codigos()
    codigos.precargar(*(tabla_de(columna, sector) for columna in columnas if columna in TABLAS))
    return {columna: lector_de(columna, sector, codigos) for columna in columnas}


class LectorDePuntos:
    """Cleans the rows of one file, a batch at a time."""

    def __init__(self, columnas: list[str], vistos: Vistos, *, vaciar: bool = False) -> None:
        # Most files are of one sector.
        self._lectores = cache(partial(_lectores, columnas))
        self._destinos = [
            self._destino(modelo, {columna: campos[columna] for columna in columnas if columna in campos})
            for modelo, campos in GRUPOS.items()
        ]
        self._vistos, self._vaciar = vistos, vaciar
        self.repetidas = 0

    @staticmethod
    def _destino(modelo: type[models.Model], campos: dict[str, str]) -> list[tuple[str, str, Any]]:
        en_blanco = modelo()
        return [(columna, campo, getattr(en_blanco, campo)) for columna, campo in campos.items()]

    def limpiar(self, filas: Sequence[Fila], rechazos: list[tuple[int, str]]) -> Iterator[FilaDePunto]:
        """Give the good rows, and add the line and cause of the others to `rechazos`."""
        leidas = [self._leer(fila) for fila in filas]
        dudosas = [una for una in leidas if una.errores or completar_direcciones(una.datos, una.datos["sector"], {})]
        _admitir_lo_guardado([leida for leida in dudosas if leida.datos.get("cups")])
        for leida in leidas:
            try:
                if causa := leida.fila.error or causa_de(leida.errores):
                    raise ErrorDeNegocio(causa)
                if self._vistos.es_nuevo(leida.datos["cups"], leida.fila.linea, leida.datos):
                    yield self._repartir(leida.fila, leida.datos)
                else:
                    self.repetidas += 1
            except ErrorDeNegocio as error:
                rechazos.append((leida.fila.linea, str(error)))

    def _leer(self, fila: Fila) -> _Leida:
        # The sector decides which agents and codes the other columns may name.
        datos, errores = leer_celdas(fila, {"sector": LECTORES["sector"]}, OBLIGATORIAS)
        if not errores:
            datos, errores = leer_celdas(fila, self._lectores(datos["sector"]), OBLIGATORIAS)
        return _Leida(fila, datos, errores)

    def _repartir(self, fila: Fila, datos: dict[str, Any]) -> FilaDePunto:
        punto, contrato, contador, autoconsumo = (
            {
                campo: vacio if datos[columna] is None else datos[columna]
                for columna, campo, vacio in destino
                if self._vaciar or datos[columna] is not None
            }
            for destino in self._destinos
        )
        return FilaDePunto(fila.linea, punto, contrato, contador, autoconsumo, fila.valores)


def _admitir_lo_guardado(con_errores: list[_Leida]) -> None:
    """What the point already holds is no error: a message may have brought it, or its code been withdrawn since."""
    if not con_errores:
        return
    puntos = PuntoSuministro.objects.filter(cups__in=[leida.datos["cups"] for leida in con_errores])
    guardadas = {fila[0]: como_columnas(fila) for fila in filas_de(puntos)}
    for leida in con_errores:
        guardada = guardadas.get(leida.datos["cups"], {})
        leida.errores |= completar_direcciones(leida.datos, leida.datos["sector"], guardada)
        if guardada:
            for columna in [c for c in leida.errores if es_lo_guardado(leida.fila.valores[c], guardada[c])]:
                leida.datos[columna] = guardada[columna]
                del leida.errores[columna]
