"""Adding and updating supply points from a table of any size."""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from django.db import IntegrityError, models

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila, Tabla, leer_tabla
from maestras.importacion.comun import Resumen, Vistos, leer_fila
from maestras.importacion.lote import FilaDePunto, Lote
from maestras.models import Contador, Contrato, EstadoPunto, PuntoSuministro, Sector
from maestras.models.contratos import DEL_TITULAR
from maestras.registro.columnas import LECTORES, TABLAS, lector_de
from maestras.tablas.codigos import Codigos

# Small enough that staff never wait long for the write lock.
FILAS_POR_LOTE = 2000

OBLIGATORIAS = ("cups", "sector", "estado")
# The model field behind each column.
DEL_PUNTO = {
    campo.name: campo.name for campo in PuntoSuministro._meta.concrete_fields if campo.name in (*LECTORES, *TABLAS)
}
DEL_CONTRATO = {campo: campo for campo in ("comercializador", *DEL_TITULAR, "cnae", "esencial", "protegido")}
DEL_CONTADOR = {f"contador_{campo}": campo for campo in ("modelo", "tipo", "numero", "propiedad", "presion")}
COLUMNAS = (*DEL_PUNTO, *DEL_CONTRATO, *DEL_CONTADOR)

_CON_SUMINISTRO = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)


class _LectorDePuntos:
    """Cleans the rows of one file."""

    def __init__(self, columnas: list[str]) -> None:
        codigos = Codigos()
        self._lectores = {
            sector: {columna: lector_de(columna, sector, codigos) for columna in columnas} for sector in Sector.values
        }
        self._destinos = [
            self._destino(modelo, {columna: campos[columna] for columna in columnas if columna in campos})
            for modelo, campos in ((PuntoSuministro, DEL_PUNTO), (Contrato, DEL_CONTRATO), (Contador, DEL_CONTADOR))
        ]

    @staticmethod
    def _destino(modelo: type[models.Model], campos: dict[str, str]) -> list[tuple[str, str, Any]]:
        en_blanco = modelo()
        return [(columna, campo, getattr(en_blanco, campo)) for columna, campo in campos.items()]

    def limpiar(self, fila: Fila) -> dict[str, Any]:
        # The sector decides which agents and codes the other columns may name.
        sector = leer_fila(fila, {"sector": LECTORES["sector"]}, OBLIGATORIAS)["sector"]
        return leer_fila(fila, self._lectores[sector], OBLIGATORIAS)

    def repartir(self, linea: int, datos: dict[str, Any]) -> FilaDePunto:
        punto, contrato, contador = (
            {campo: vacio if datos[columna] is None else datos[columna] for columna, campo, vacio in destino}
            for destino in self._destinos
        )
        return FilaDePunto(linea, punto, contrato, contador)


def _filas_validas(tabla: Tabla, resumen: Resumen) -> Iterator[FilaDePunto]:
    lector = _LectorDePuntos(tabla.columnas)
    con_contrato_de_mas = 0
    with closing(Vistos("cups")) as vistos:
        for fila in tabla:
            try:
                datos = lector.limpiar(fila)
                if not vistos.es_nuevo(datos["cups"], fila.linea, datos):
                    resumen.repetidos += 1
                    continue
            except ErrorDeNegocio as error:
                resumen.rechazar(fila.linea, error)
                continue
            if datos["estado"] not in _CON_SUMINISTRO and any(map(datos.get, DEL_CONTRATO)):
                con_contrato_de_mas += 1
            yield lector.repartir(fila.linea, datos)
    if con_contrato_de_mas:
        resumen.avisos.append(f"Puntos sin suministro cuyos datos de contrato no se cargan: {con_contrato_de_mas}.")


def _aplicar(filas: list[FilaDePunto], resumen: Resumen, actor: str, hoy: date) -> None:
    try:
        (lote := Lote(filas, fichero=resumen.fichero, actor=actor, hoy=hoy)).aplicar()
    except IntegrityError:
        # Another import created some of these points meanwhile. Now they are updates.
        (lote := Lote(filas, fichero=resumen.fichero, actor=actor, hoy=hoy)).aplicar()
    resumen.nuevos += lote.nuevos
    resumen.modificados += lote.modificados
    resumen.sin_cambios += lote.sin_cambios
    for linea, causa in lote.rechazos:
        resumen.rechazar(linea, causa)


def importar_puntos(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    hoy: date,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
) -> Resumen:
    """Load the good rows, a transaction per batch. An interrupted import can simply be run again."""
    resumen = Resumen(nombre, al_rechazar)
    with closing(leer_tabla(origen, nombre=nombre, obligatorias=OBLIGATORIAS, conocidas=COLUMNAS)) as tabla:
        resumen.anotar_desconocidas(tabla.desconocidas)
        validas = _filas_validas(tabla, resumen)
        try:
            while filas := list(islice(validas, FILAS_POR_LOTE)):
                _aplicar(filas, resumen, actor, hoy)
                avanzar(len(filas))
        except ErrorDeNegocio as error:
            raise ErrorDeNegocio(f"{error} La carga se ha detenido, y se conserva lo ya guardado. {resumen}") from None
    return resumen
