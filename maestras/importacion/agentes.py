"""Adding and updating retailers from a table."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from django.db import transaction

from maestras import auditoria
from maestras.herramientas import valores
from maestras.herramientas.hojas.lector import Fila
from maestras.importacion import desfase
from maestras.importacion.comun import Resumen, Vistos, causa_de
from maestras.models import Agente
from maestras.registro import sustituidos
from maestras.registro.columnas import LECTORES, Lector, texto
from maestras.senales import ajustes_cambiados

_CODIFICACIONES = {"UTF8": "UTF-8", "LATIN1": "ISO-8859-1", "ISO88591": "ISO-8859-1"}


def _codificacion(valor: object) -> str:
    nombre = valores.clave_de_busqueda(valores.texto_limpio(valor)).replace(" ", "")
    return valores.codigo(_CODIFICACIONES.get(nombre, valor), Agente.Codificacion.values)


OBLIGATORIAS = ("codigo", "sector", "nombre")
COLUMNAS: dict[str, Lector] = {
    "codigo": partial(valores.cifras, ancho=4),
    "sector": LECTORES["sector"],
    "nombre": partial(texto, largo=120),
    "activo": valores.booleano,
    "cur": valores.booleano,
    "sin_garantias": valores.booleano,
    "codificacion": _codificacion,
    "agrupar": valores.booleano,
    "correo": LECTORES["correo"],
    "telefono": LECTORES["telefono"],
}


def importar_agentes(
    origen: Path | BinaryIO,
    *,
    nombre: str,
    actor: str,
    al_rechazar: Callable[[str], None],
    avanzar: Callable[[int], None] = lambda filas: None,
    forzar: bool = False,
) -> Resumen:
    """Load the good rows in one transaction. A blank cell keeps the current value, or the default.

    `forzar` lets in the rows that put back what the admin replaced.
    """
    resumen = Resumen(nombre, al_rechazar)
    agentes: dict[int, dict[str, Any]] = {}
    # In a column that is ticked with X, a blank means no.
    con_aspas: set[str] = set()

    def tomar(fila: Fila, datos: dict[str, Any]) -> None:
        if vistos.es_nuevo(f"{datos['codigo']} ({datos['sector']})", fila.linea, datos):
            agentes[fila.linea] = datos
            con_aspas.update(c for c, celda in fila.valores.items() if celda in ("X", "x") and datos[c] is True)
        else:
            resumen.repetidos += 1

    with closing(Vistos("codigo")) as vistos:
        resumen.leer(origen, COLUMNAS, OBLIGATORIAS, tomar, avanzar)
    with transaction.atomic():
        guardados = {(a.codigo, a.sector): a for a in Agente.objects.select_for_update(no_key=True)}
        for linea, datos in agentes.items():
            dados = dict.fromkeys(con_aspas, False) | {c: valor for c, valor in datos.items() if valor is not None}
            agente = guardados.get((datos["codigo"], datos["sector"]))
            if agente and not forzar and (causas := _repuestos(agente, dados)):
                resumen.desfasados += 1
                resumen.rechazar(linea, causa_de(causas))
            else:
                resumen.guardar(agente or Agente(), dados, actor)
        if resumen.nuevos or resumen.modificados:
            ajustes_cambiados.send(sender=None)
    return resumen


def _repuestos(agente: Agente, datos: dict[str, Any]) -> dict[str, str]:
    antes = auditoria.instantanea(agente)
    cambios = auditoria.diferencias(antes, antes | datos)
    huellas = {sustituidos.huella(agente, campo, valor): campo for campo, (_, valor) in cambios.items()}
    return desfase.repuestos(huellas, cambios, sustituidos.buscar(huellas))
