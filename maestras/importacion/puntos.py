"""Adding and updating supply points from a table of any size."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from django.db import IntegrityError

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import leer_tabla
from maestras.importacion.comun import Resumen, Vistos
from maestras.importacion.filas import OBLIGATORIAS, LectorDePuntos
from maestras.importacion.lote import Cambio, Lote
from maestras.importacion.simulacion import ContadoresSimulados
from maestras.registro.tabla_de_puntos import COLUMNAS

# Small enough that staff never wait long for the write lock.
FILAS_POR_LOTE = 2000


def _aplicar(preparar: Callable[[], Lote], simulados: ContadoresSimulados | None) -> Lote:
    lote = preparar()
    if simulados:
        lote.simular(simulados)
        return lote
    try:
        lote.aplicar()
    except IntegrityError:
        # Another import created some of these points meanwhile. Now they are updates.
        (lote := preparar()).aplicar()
    return lote


def _sumar(resumen: Resumen, lote: Lote) -> None:
    resumen.nuevos += lote.nuevos
    resumen.modificados += lote.modificados
    resumen.sin_cambios += lote.sin_cambios
    resumen.desfasados += lote.desfasados
    resumen.contratos_terminados += sum(cambio.termina_el_contrato for cambio in lote.cambios)
    resumen.contadores_retirados += sum(cambio.retira_el_contador for cambio in lote.cambios)


def importar_puntos(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    hoy: date,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
    simular: bool = False,
    forzar: bool = False,
    vaciar: bool = False,
    al_cambiar: Callable[[Cambio], None] | None = None,
) -> Resumen:
    """Load the good rows, a transaction per batch. An interrupted import can simply be run again.

    `simular` keeps nothing. `forzar` lets in the rows that `desfase` stops. With `vaciar`, a blank empties its field.
    """
    resumen, avisos = Resumen(nombre, al_rechazar), Counter[str]()
    tabla = leer_tabla(origen, nombre=nombre, obligatorias=OBLIGATORIAS, conocidas=COLUMNAS)
    with closing(tabla), closing(Vistos("cups")) as vistos, closing(ContadoresSimulados()) as simulados:
        resumen.anotar_desconocidas(tabla.desconocidas)
        lector, pendientes = LectorDePuntos(tabla.columnas, vistos, vaciar=vaciar), iter(tabla)
        try:
            while filas := list(islice(pendientes, FILAS_POR_LOTE)):
                rechazos: list[tuple[int, str]] = []
                limpias = list(lector.limpiar(filas, rechazos))
                preparar = partial(Lote, limpias, fichero=nombre, actor=actor, hoy=hoy, forzar=forzar)
                _sumar(resumen, lote := _aplicar(preparar, simulados if simular else None))
                resumen.repetidos = lector.repetidas
                avisos += lote.avisos
                for linea, causa in sorted(rechazos + lote.rechazos):
                    resumen.rechazar(linea, causa)
                if al_cambiar:
                    for cambio in lote.cambios:
                        al_cambiar(cambio)
                avanzar(len(filas))
        except ErrorDeNegocio as error:
            guardado = "" if simular else f", y se conserva lo ya guardado. {resumen}".removesuffix(".")
            raise ErrorDeNegocio(f"{error} La carga se ha detenido{guardado}.") from None
    resumen.avisos += [f"{aviso}: {cuantos}." for aviso, cuantos in avisos.items()]
    return resumen
