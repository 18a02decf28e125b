"""Bulk work for the hot paths, where the ORM costs more than the SQL that it runs."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from functools import cache
from itertools import repeat
from operator import attrgetter, is_, itemgetter
from types import NoneType
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.base import ModelState
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=models.Model)

# The fields that store a value of this type just as it is.
_SIN_CONVERSION: dict[type[models.Field], type] = {
    models.CharField: str,
    models.TextField: str,
    models.IntegerField: int,
    models.BooleanField: bool,
}
# Most of a wide table's columns hold one of these throughout a batch.
_LITERALES: dict[object, str] = {"": "''", False: "0", True: "1"}


def nueva_fila(modelo: type[M], /, **columnas: Any) -> M:
    """`modelo(**columnas)` would add 7% to a batch of switches. This takes columns only: `punto_id`, not `punto`."""
    fijos, calculados = _valores_iniciales(modelo)
    valores = fijos | columnas
    if len(valores) > len(fijos):
        raise TypeError(f"{modelo.__name__} has no column {columnas.keys() - fijos.keys()}")
    for columna, calcular in calculados:
        if columna not in columnas:
            valores[columna] = calcular()
    valores["_state"] = ModelState()
    fila = object.__new__(modelo)
    fila.__dict__ = valores
    return fila


def copiar_fila(fila: M, /, **columnas: Any) -> M:
    """A new row like this one, but for these columns."""
    suyas = {campo.attname: getattr(fila, campo.attname) for campo in fila._meta.concrete_fields}
    return nueva_fila(type(fila), **(suyas | columnas | {"id": None}))


def entre(valores: Collection[int] | Collection[str]) -> RawSQL | list[int]:
    """For `__in`, which would otherwise take hundreds of plain values through the field one by one."""
    return RawSQL(", ".join(["%s"] * len(valores)), list(valores)) if valores else []


def buscar_por_indice() -> None:
    """For the rest of this transaction, which finds its rows by their keys.

    A bulk job outgrows PostgreSQL's statistics, and each batch would then read whole tables.
    """
    conexion = connections[DEFAULT_DB_ALIAS]
    if conexion.vendor == "postgresql":
        with conexion.cursor() as cursor:
            cursor.execute("SELECT set_config('enable_seqscan', 'off', true)")


@cache
def _valores_iniciales(modelo: type[models.Model]) -> tuple[dict[str, Any], list[tuple[str, Any]]]:
    campos = modelo._meta.concrete_fields
    calculados = [(campo.attname, campo.default) for campo in campos if campo.has_default() and callable(campo.default)]
    return {campo.attname: campo.get_default() for campo in campos}, calculados


@cache
def _tipo_sin_conversion(campo: models.Field) -> type | None:
    clase = type(campo.target_field if isinstance(campo, models.ForeignKey) else campo)
    for base, tipo in _SIN_CONVERSION.items():
        if issubclass(clase, base) and clase.get_prep_value is base.get_prep_value:
            propia = clase.get_db_prep_save.__module__, clase.get_db_prep_value.__module__
            return tipo if all(modulo.startswith("django.") for modulo in propia) else None
    return None


def _columnas(campos: Sequence[models.Field], objetos: Sequence[models.Model]) -> dict[models.Field, Sequence[Any]]:
    """Each field's values, as the database takes them."""
    # With `_state`, even one field gives a tuple.
    conexion, nombres = connections[DEFAULT_DB_ALIAS], ["_state", *(campo.attname for campo in campos)]
    _, *columnas = zip(*map(itemgetter(*nombres), map(vars, objetos)), strict=True)
    return {
        campo: _adaptar(campo, _con_sus_ids(campo, valores, objetos), conexion)
        for campo, valores in zip(campos, columnas, strict=True)
    }


def _con_sus_ids(campo: models.Field, valores: Sequence[Any], objetos: Sequence[models.Model]) -> Sequence[Any]:
    """A related object may have got its id after it was assigned."""
    if not isinstance(campo, models.ForeignKey) or None not in valores:
        return valores
    for objeto, valor in zip(objetos, valores, strict=True):
        if valor is None and (otro := objeto._state.fields_cache.get(campo.name)) is not None:
            if otro.pk is None:
                raise ValueError(f"{campo} points to an object that has no id")
            setattr(objeto, campo.name, otro)
    return [objeto.__dict__[campo.attname] for objeto in objetos]


def _adaptar(campo: models.Field, valores: Sequence[Any], conexion: BaseDatabaseWrapper) -> Sequence[Any]:
    if all(map(is_, valores, repeat(valores[0]))):
        return [campo.get_db_prep_save(valores[0], conexion)] * len(valores)
    tipos = set(map(type, valores)) - {NoneType}
    if tipos <= {_tipo_sin_conversion(campo)}:
        return valores
    # A batch repeats few values. Identity, because two times in the repeated hour of October compare equal.
    claves = valores if tipos == {date} else [id(valor) if valor else repr(valor) for valor in valores]
    distintos = dict(zip(claves, valores, strict=True))
    listos = {clave: campo.get_db_prep_save(valor, conexion) for clave, valor in distintos.items()}
    return list(map(listos.__getitem__, claves))


def _hueco_en_sqlite(valores: Sequence[Any]) -> str:
    """A column that is all blank, or all one flag, goes in the statement: binding takes longer than storing."""
    primero = valores[0]
    iguales = type(primero) in (str, bool, int) and valores.count(primero) == len(valores)
    return _LITERALES.get(primero, "%s") if iguales else "%s"


def _insertar(objetos: Sequence[models.Model], campos: Sequence[models.Field]) -> None:
    conexion = connections[DEFAULT_DB_ALIAS]
    citar = conexion.ops.quote_name
    # A column that is null throughout need not be sent: most of a wide table's are.
    columnas = {c: valores for c, valores in _columnas(campos, objetos).items() if valores.count(None) < len(valores)}
    destino = f"{citar(objetos[0]._meta.db_table)} ({', '.join(citar(str(campo.column)) for campo in columnas)})"
    with conexion.cursor() as cursor:
        if conexion.vendor == "postgresql":
            conexion.validate_no_broken_transaction()
            with conexion.wrap_database_errors, cursor.copy(f"COPY {destino} FROM STDIN") as copia:
                for fila in zip(*columnas.values(), strict=True):
                    copia.write_row(fila)
        else:
            huecos = list(map(_hueco_en_sqlite, columnas.values()))
            variables = [valores for valores, hueco in zip(columnas.values(), huecos, strict=True) if hueco == "%s"]
            filas = list(zip(*variables, strict=True)) or [()] * len(objetos)
            cursor.executemany(f"INSERT INTO {destino} VALUES ({', '.join(huecos)})", filas)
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
    ids = list(map(attrgetter(opciones.pk.attname), todos))
    for con_id in (True, False):
        if filas := [objeto for objeto, pk in zip(todos, ids, strict=True) if (pk is not None) == con_id]:
            _insertar(filas, campos)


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
    filas = list(zip(*_columnas(campos, objetos).values(), (objeto.pk for objeto in objetos), strict=True))
    with conexion.cursor() as cursor:
        cursor.executemany(f"UPDATE {citar(opciones.db_table)} SET {asignaciones} WHERE id = %s", filas)
