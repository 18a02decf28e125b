"""Many actions from one table, for `tramitar --fichero` and for the page that takes readings."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, BinaryIO

from atr.flujos import derechos
from atr.nucleo.acciones import ANADIDAS
from atr.nucleo.catalogo import de_oficio, procesos
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import operaciones, por_lotes
from maestras.herramientas.decodificacion import ESTROPEADO, estropeado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.hojas.lector import Fila, Tabla, leer_tabla
from maestras.herramientas.valores import clave_de_busqueda, clave_de_cups, texto_limpio

_ORIENTAN = frozenset(
    {"titular", "nombre", "documento", "nacionalidad", "direccion", "telefono", "correo", "iban", "canal"}
    | {"cups", "sector", "esencial", "tension", "potencia_p1", "potencia_p2", "telegestion", "modo_lectura"}
    | {"responsable", "cuadrilla", "desde", "hasta"}
)


@dataclass(frozen=True, slots=True)
class FilaTramitada:
    linea: int
    identificador: str
    # The request as it was left, or else why the row was refused.
    solicitud: Proceso | None = None
    error: str = ""

    @property
    def advertencias(self) -> Sequence[str]:
        return self.solicitud.advertencias if self.solicitud else ()


def nombre_de(texto: object) -> str:
    """An action or a field, however it was typed: «Abrir incidencia» is `abrir_incidencia`."""
    return clave_de_busqueda(texto_limpio(texto)).lower().replace(" ", "_")


def ejecutar_por_nombre(identificador: str, accion: object, valores: Mapping[str, Any], *, actor: Actor) -> Proceso:
    """Given a CUPS, `accion` is the process to start on it."""
    if (cups := _cups_de(identificador)) is not None:
        return operaciones.iniciar(texto_limpio(accion).upper(), cups, valores, actor=actor)
    return operaciones.ejecutar(operaciones.localizar(identificador).pk, nombre_de(accion), valores, actor=actor)


def _cups_de(identificador: str) -> str | None:
    """Blank for no point, and None if it names a request."""
    if texto_limpio(identificador).lower() == operaciones.SIN_PUNTO:
        return ""
    return cups if "/" not in identificador and (cups := clave_de_cups(identificador)).startswith("ES") else None


def abrir_tabla(origen: Path | BinaryIO, nombre: str, *, accion: str = "") -> Tabla:
    """A table that is for one `accion` knows only its fields: a column that only guides may be named as another's."""
    obligatorias = ["id"] if accion else ["id", "accion"]
    conocidas = ["id", "accion", *_campos(accion), *{derechos.campo_de(uno.concepto) for uno in derechos.tabla()}]
    return leer_tabla(origen, nombre=nombre, obligatorias=obligatorias, conocidas=conocidas)


def tramitar_tabla(tabla: Iterable[Fila], *, actor: Actor, accion: str = "") -> Iterator[FilaTramitada]:
    """Each row stands alone. `accion` is for the rows that name none."""
    filas: list[Fila] = []
    try:
        for fila in tabla:
            fila.error = fila.error or _texto_estropeado(fila)
            filas.append(fila)
            if len(filas) == por_lotes.LOTE:
                lote, filas = filas, []
                yield from _tramitar_filas(lote, actor, accion)
                por_lotes.liberar()
    except ErrorDeNegocio:
        # The file breaks off here, and what came before still counts.
        yield from _tramitar_filas(filas, actor, accion)
        raise
    yield from _tramitar_filas(filas, actor, accion)


def _texto_estropeado(fila: Fila) -> str | None:
    for columna, celda in fila.valores.items():
        if isinstance(celda, str) and not celda.isascii() and ESTROPEADO.search(celda):
            return f"Columna «{columna}»: {estropeado(celda)}"
    return None


def _tramitar_filas(filas: Sequence[Fila], actor: Actor, accion: str) -> Iterator[FilaTramitada]:
    identificadores = [texto_limpio(fila.valores.get("id")) for fila in filas]
    halladas = operaciones.localizar_varias(identificadores)
    pasos = [_paso(fila, una, halladas, accion) for fila, una in zip(filas, identificadores, strict=True)]
    resultados = iter(por_lotes.ejecutar([paso for paso in pasos if paso], actor=actor))
    for fila, identificador, paso in zip(filas, identificadores, pasos, strict=True):
        if paso is None:
            yield FilaTramitada(
                fila.linea, identificador, error=fila.error or str(operaciones.no_existe(identificador))
            )
        elif isinstance(resultado := next(resultados), ErrorDeNegocio):
            yield FilaTramitada(fila.linea, identificador, error=str(resultado))
        else:
            yield FilaTramitada(fila.linea, identificador, resultado)


def _paso(
    fila: Fila, identificador: str, halladas: Mapping[str, tuple[int, str]], por_defecto: str
) -> por_lotes.Paso[Proceso] | None:
    if fila.error:
        return None
    valores = {campo: valor for campo, valor in fila.valores.items() if campo != "id" and texto_limpio(valor)}
    accion = valores.pop("accion", "")
    if identificador in halladas:
        pk, cups = halladas[identificador]
        nombre = nombre_de(accion or por_defecto)
        valores = _sin_las_que_orientan(valores, _campos(nombre) if nombre else ())
        contadores = [texto_limpio(valores[c]) for c in ("contador_numero", "contador2_numero") if c in valores]
        return por_lotes.Paso(pk, cups, partial(operaciones.ejecutar_en, pk, nombre, valores, None), contadores)
    if accion and (punto := _cups_de(identificador)) is not None:
        proceso = texto_limpio(accion).upper()
        if proceso in de_oficio():
            modelo, inicial = de_oficio()[proceso]
            suyos = [*inicial.formulario.base_fields, *["sector"] * modelo.SIN_COMERCIALIZADOR]
            valores = _sin_las_que_orientan(valores, suyos)
        return por_lotes.Paso(None, punto, partial(operaciones.iniciar_en, proceso, punto, valores, None))
    return None


def _sin_las_que_orientan(valores: dict[str, Any], suyos: Collection[str]) -> dict[str, Any]:
    """A table often says whom or what each row is about. Those columns are fields only for actions that take them."""
    return {campo: valor for campo, valor in valores.items() if campo not in _ORIENTAN or campo in suyos}


@cache
def _campos(solo: str) -> set[str]:
    """Those of that action or, if it is blank, of every action."""
    campos: set[str] = set()
    for modelo in procesos().values():
        for paso in modelo().get_all_estado_transitions():  # type: ignore[attr-defined]
            if (accion := paso.custom["accion"]) and solo in ("", paso.name):
                campos.update(modelo().formulario(paso.name, accion).base_fields)
    if solo:
        return campos.union(ANADIDAS[solo].accion.formulario.base_fields if solo in ANADIDAS else ())
    otras = [*(una.accion for una in ANADIDAS.values()), *(accion for _, accion in de_oficio().values())]
    return campos.union(["sector"], *(accion.formulario.base_fields for accion in otras))
