"""Carry rows between the two databases, knowing no model.

They travel in a SQLite file, written as Django writes them there. So a SQLite installation's own database and the
rows taken from PostgreSQL are read alike.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import UTC, timedelta
from pathlib import Path
from typing import Any

from django.db import DataError, IntegrityError, connection

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.texto_completo import es_del_indice

Conversion = Callable[[Any], Any]
_MICROSEGUNDO = timedelta(microseconds=1)
# By PostgreSQL's type. It parses all of these back by itself, but for an interval.
_A_SQLITE: dict[str, Conversion] = {
    "timestamptz": lambda momento: str(momento.astimezone(UTC).replace(tzinfo=None)),
    "date": str,
    "time": str,
    "numeric": str,
    "inet": str,
    "uuid": lambda valor: valor.hex,
    "jsonb": lambda texto: json.dumps(json.loads(texto)),
    "interval": lambda duracion: duracion // _MICROSEGUNDO,
}
_A_POSTGRESQL: dict[str, Conversion] = {"interval": lambda cuantos: cuantos * _MICROSEGUNDO}
_FILAS_POR_VIAJE = 200


def comprobar(base: sqlite3.Connection) -> None:
    if base.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("La base de datos está dañada.")


def volcar(ruta: Path) -> None:
    """Write every table of PostgreSQL. Call it inside a transaction with one snapshot."""
    with closing(sqlite3.connect(ruta)) as base:
        base.execute("PRAGMA journal_mode=OFF")
        for tabla in connection.introspection.table_names():
            columnas = _columnas(tabla)
            base.execute(f"CREATE TABLE {_citar([tabla])} ({_citar(columnas)})")
            with connection.chunked_cursor() as cursor:
                cursor.execute(f"SELECT {_citar(columnas)} FROM {_citar([tabla])}")
                filas = (fila for lote in iter(lambda: cursor.fetchmany(_FILAS_POR_VIAJE), []) for fila in lote)
                base.executemany(
                    f"INSERT INTO {_citar([tabla])} VALUES ({', '.join('?' * len(columnas))})",
                    _convertir(filas, columnas, _A_SQLITE),
                )
        base.commit()


def cargar(base: sqlite3.Connection, avisar: Callable[[str], None]) -> None:
    """Replace the rows of the installation's tables with those of `base`. Call it inside a transaction."""
    propias = [tabla for tabla in connection.introspection.table_names() if not es_del_indice(tabla)]
    guardadas = {nombre for (nombre,) in base.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    for ajena in sorted(guardadas - set(propias)):
        if not (ajena.startswith("sqlite_") or es_del_indice(ajena)):
            avisar(f"La tabla «{ajena}» de la copia no es de Relevo, y no se restaura.")
    with connection.cursor() as cursor:
        for tabla in propias:
            cursor.execute(f"DELETE FROM {_citar([tabla])}")
    for tabla in propias:
        try:
            _cargar_tabla(base, tabla)
        except (DataError, IntegrityError) as error:
            causa = " ".join(str(error).split())[:400]
            raise ErrorDeNegocio(f"Un dato de la tabla «{tabla}» no cabe en esta base de datos ({causa}).") from None
    connection.check_constraints()


def _cargar_tabla(base: sqlite3.Connection, tabla: str) -> None:
    columnas = _columnas(tabla)
    # Qualified, because SQLite takes a quoted name that is no column for a text.
    filas = base.execute(f"SELECT {', '.join(f't.{_citar([una])}' for una in columnas)} FROM {_citar([tabla])} t")
    destino = f"{_citar([tabla])} ({_citar(columnas)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "sqlite":
            # Many rows to a statement, since a text index writes a segment for each.
            huecos = f"({', '.join(['%s'] * len(columnas))})"
            while lote := filas.fetchmany(_FILAS_POR_VIAJE):
                valores = [valor for fila in lote for valor in fila]
                cursor.execute(f"INSERT INTO {destino} VALUES {', '.join([huecos] * len(lote))}", valores)
            return
        with cursor.copy(f"COPY {destino} FROM STDIN") as copia:
            for fila in _convertir(filas, columnas, _A_POSTGRESQL):
                copia.write_row(fila)


def _columnas(tabla: str) -> dict[str, str]:
    """Each with its type, less those that the database computes."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, type FROM pragma_table_info(%s)", [tabla])
        else:
            cursor.execute(
                "SELECT attname, typname FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid "
                "WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = '' "
                "ORDER BY attnum",
                [_citar([tabla])],
            )
        return dict(cursor.fetchall())


def _convertir(
    filas: Iterable[Sequence[Any]], columnas: dict[str, str], conversiones: dict[str, Conversion]
) -> Iterator[list[Any]]:
    cambios = [
        (posicion, conversiones[tipo]) for posicion, tipo in enumerate(columnas.values()) if tipo in conversiones
    ]
    for fila in map(list, filas):
        for posicion, convertir in cambios:
            if fila[posicion] is not None:
                fila[posicion] = convertir(fila[posicion])
        yield fila


def _citar(nombres: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, nombres))
