"""Adding and updating crews from a table."""

import re
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from django.db import transaction

from atr.models import Cuadrilla
from atr.models.visitas import MAX_VISITAS_AL_DIA
from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila
from maestras.importacion.comun import Resumen, Vistos
from maestras.registro.columnas import Lector, texto


def codigo(valor: object) -> str:
    leido = texto(valor, largo=12).upper()
    if not re.fullmatch(r"[^\W_][\w .-]*", leido):
        raise ErrorDeNegocio(f"{valores.citar(valor)} no vale como código: use letras, cifras y guiones.")
    return leido


def clave(de: str) -> str:
    """Codes that differ only in accents, signs or leading zeros are one, as they are wherever one is typed."""
    return valores.clave_de_busqueda(de).lstrip("0")


def por_clave(cuadrillas: Iterable[Cuadrilla]) -> dict[str, Cuadrilla]:
    return {clave(una.codigo): una for una in cuadrillas}


def buscar(escrito: str) -> Cuadrilla:
    todas = {una.codigo: una for una in Cuadrilla.objects.all()}
    try:
        return todas[valores.codigo(escrito, todas)]
    except ErrorDeNegocio as error:
        raise ErrorDeNegocio(f"No existe esa cuadrilla: {error}") from None


def _visitas_al_dia(valor: object) -> int:
    if not 1 <= (cuantas := valores.entero(valor)) <= MAX_VISITAS_AL_DIA:
        raise ErrorDeNegocio(f"{valores.citar(valor)} debe estar entre 1 y {MAX_VISITAS_AL_DIA}.")
    return cuantas


OBLIGATORIAS = ("codigo", "nombre")
COLUMNAS: dict[str, Lector] = {
    "codigo": codigo,
    "nombre": partial(texto, largo=120),
    "visitas_al_dia": _visitas_al_dia,
    "activa": valores.booleano,
}


def importar_cuadrillas(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
) -> Resumen:
    """Load the good rows in one transaction. A blank cell keeps the current value."""
    resumen = Resumen(nombre, al_rechazar)
    leidas: list[dict[str, Any]] = []

    def tomar(fila: Fila, datos: dict[str, Any]) -> None:
        if vistos.es_nuevo(clave(datos["codigo"]), fila.linea, datos | {"codigo": None}):
            leidas.append({columna: valor for columna, valor in datos.items() if valor is not None})
        else:
            resumen.repetidos += 1

    with closing(Vistos("codigo")) as vistos:
        resumen.leer(origen, COLUMNAS, OBLIGATORIAS, tomar, avanzar)
    with transaction.atomic():
        guardadas = por_clave(Cuadrilla.objects.select_for_update(no_key=True))
        for datos in leidas:
            guardada = guardadas.get(clave(datos["codigo"]))
            resumen.guardar(guardada or Cuadrilla(), datos | ({"codigo": guardada.codigo} if guardada else {}), actor)
    return resumen
