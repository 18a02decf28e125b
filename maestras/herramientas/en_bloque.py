"""Bulk writes for the hot paths, where compiling the ORM's SQL costs more than running it."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)

# The fields that store a value of this type just as it is.
_SIN_CONVERSION: dict[type[models.Field], type] = {
    models.CharField: str,
    models.TextField: str,
    models.IntegerField: int,
    models.BooleanField: bool,
}


def nueva_fila(modelo: type[M], /, **columnas: Any) -> M:
    """`modelo(**columnas)` at a tenth of the cost. It takes columns only: `punto_id`, not `punto`."""
    fijos, calculados = _valores_iniciales(modelo)
    fila = modelo.__new__(modelo)
    fila.__dict__.update(fijos, **{columna: calcular() for columna, calcular in calculados}, _state=ModelState())
    if not columnas.keys() <= fijos.keys():
        raise TypeError(f"{modelo.__name__} has no column {columnas.keys() - fijos.keys()}")
    fila.__dict__.update(columnas)
    return fila


@cache
def _valores_iniciales(modelo: type[models.Model]) -> tuple[dict[str, Any], list[tuple[str, Any]]]:
    campos = modelo._meta.concrete_fields
    calculados = [(campo.attname, campo.default) for campo in campos if campo.has_default() and callable(campo.default)]
    return {campo.attname: campo.get_default() for campo in campos}, calculados


def _tipo_sin_conversion(campo: models.Field) -> type | None:
    clase = type(campo.target_field if isinstance(campo, models.ForeignKey) else campo)
    for base, tipo in _SIN_CONVERSION.items():
        if issubclass(clase, base) and clase.get_prep_value is base.get_prep_value:
            propia = clase.get_db_prep_save.__module__, clase.get_db_prep_value.__module__
            return tipo if all(modulo.startswith("django.") for modulo in propia) else None
    return None


def _columna(campo: models.Field, objetos: Sequence[models.Model], conexion: BaseDatabaseWrapper) -> list[Any]:
    valores = list(map(attrgetter(campo.attname), objetos))
    if isinstance(campo, models.ForeignKey) and None in valores:
        # The related object may have got its id after it was assigned.
        for posicion, objeto in enumerate(objetos):
            if valores[posicion] is None and (otro := campo.get_cached_value(objeto, None)) is not None:
                if otro.pk is None:
                    raise ValueError(f"{campo} points to an object that has no id")
                valores[posicion] = otro.pk
                setattr(objeto, campo.name, otro)
    tipos = set(map(type, valores))
    if (directo := _tipo_sin_conversion(campo)) and tipos <= {directo, type(None)}:
        return valores
    if tipos <= {date, datetime, type(None)}:
        # A batch repeats few dates. Identity, because two times in the repeated hour of October compare equal.
        distintos = {id(valor): valor for valor in valores}
        listos = {clave: campo.get_db_prep_save(valor, conexion) for clave, valor in distintos.items()}
        return [listos[id(valor)] for valor in valores]
    return [campo.get_db_prep_save(valor, conexion) for valor in valores]


def _insertar(objetos: Sequence[models.Model], campos: Sequence[models.Field]) -> None:
    conexion = connections[DEFAULT_DB_ALIAS]
    citar = conexion.ops.quote_name
    destino = f"{citar(objetos[0]._meta.db_table)} ({', '.join(citar(str(campo.column)) for campo in campos)})"
    filas = zip(*(_columna(campo, objetos, conexion) for campo in campos), strict=True)
    with conexion.cursor() as cursor:
        if conexion.vendor == "postgresql":
            conexion.validate_no_broken_transaction()
            with conexion.wrap_database_errors, cursor.copy(f"COPY {destino} FROM STDIN") as copia:
                for fila in filas:
                    copia.write_row(fila)
        else:
            cursor.executemany(f"INSERT INTO {destino} VALUES ({', '.join(['%s'] * len(campos))})", list(filas))
    for objeto in objetos:
        objeto._state.adding, objeto._state.db = False, DEFAULT_DB_ALIAS


def insertar(objetos: Iterable[models.Model]) -> None:
    """Insert instances of one table, in order. Call it inside a transaction.

    An `id` that is set is written; otherwise the database assigns one, which is not read back.
    No `save()`, `pre_save()` or signal runs.
    """
    todos = list(objetos)
    if not todos:
        return
    opciones = todos[0]._meta
    if any(clase._meta.db_table != opciones.db_table for clase in {type(objeto) for objeto in todos}):
        raise ValueError("insertar() takes instances of one table")
    campos = [campo for campo in opciones.concrete_fields if not campo.generated]
    if con_id := [objeto for objeto in todos if objeto.pk is not None]:
        _insertar(con_id, campos)
    if len(con_id) < len(todos):
        _insertar([objeto for objeto in todos if objeto.pk is None], [c for c in campos if not c.primary_key])


def reservar_ids(modelo: type[models.Model], cuantos: int) -> list[int]:
    """Ascending ids that nobody else will get, so that related rows can be built before any is inserted."""
    if not cuantos:
        return []
    conexion = connections[DEFAULT_DB_ALIAS]
    if not conexion.in_atomic_block:
        raise RuntimeError("reservar_ids() needs a transaction")
    tabla = modelo._meta.db_table
    with conexion.cursor() as cursor:
        if conexion.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)) FROM generate_series(1, %s)",
                [tabla, cuantos],
            )
            return sorted(fila[0] for fila in cursor.fetchall())
        # AUTOINCREMENT never goes below this counter, and the transaction holds the write lock.
        cursor.execute("UPDATE sqlite_sequence SET seq = seq + %s WHERE name = %s", [cuantos, tabla])
        if not cursor.rowcount:
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [tabla, cuantos])
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [tabla])
        ultimo = cursor.fetchone()[0]
    return list(range(ultimo - cuantos + 1, ultimo + 1))


def actualizar(objetos: Sequence[models.Model], nombres: Iterable[str]) -> None:
    """Write these fields of saved instances of one table. Far quicker than `bulk_update` and its CASEs."""
    if not objetos:
        return
    conexion, opciones, elegidos = connections[DEFAULT_DB_ALIAS], objetos[0]._meta, set(nombres)
    campos = [campo for campo in opciones.concrete_fields if elegidos & {campo.name, campo.attname}]
    citar = conexion.ops.quote_name
    asignaciones = ", ".join(f"{citar(str(campo.column))} = %s" for campo in campos)
    columnas = [_columna(campo, objetos, conexion) for campo in campos]
    filas = list(zip(*columnas, (objeto.pk for objeto in objetos), strict=True))
    with conexion.cursor() as cursor:
        cursor.executemany(f"UPDATE {citar(opciones.db_table)} SET {asignaciones} WHERE id = %s", filas)
