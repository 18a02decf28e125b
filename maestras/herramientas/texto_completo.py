"""The databases' own text search: SQLite's FTS5, and PostgreSQL's tsvector under a GIN index.

Each indexes the `texto` of an ordinary table, whose words are only capitals, digits and underscores. So neither
database parses any language, both find the same, and a backup carries just the table. `migraciones.IndexarTexto`
makes the index. Django has nothing for FTS5, and its own search for PostgreSQL would parse the words again.
"""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import nullcontext

from django.db import connection, models, transaction

from maestras.herramientas.en_bloque import buscar_por_indice

# It ends a word of a query that may be only the start of one.
PREFIJO = "*"
_DEL_INDICE = re.compile(r".+_fts(_data|_idx|_config)?")


def es_del_indice(tabla: str) -> bool:
    """FTS5's own tables, which follow the indexed one and must not be written."""
    return bool(_DEL_INDICE.fullmatch(tabla))


def anadir(modelo: type[models.Model], columna: str, filas: Sequence[tuple[int, str]]) -> None:
    """Rows of (`columna`, `texto`), in one statement: FTS5 writes a segment for each statement."""
    if not filas:
        return
    if connection.vendor == "sqlite":
        valores = "json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(%s)"
    else:
        valores = "(value ->> 0)::bigint, value ->> 1 FROM json_array_elements(%s::json)"
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {modelo._meta.db_table} ({columna}, texto) SELECT {valores}", [json.dumps(filas)])


def buscar(
    modelo: type[models.Model], columna: str, grupos: Sequence[Collection[str]], maximo: int, *, recientes: bool = False
) -> list[int]:
    """`columna`, of up to `maximo` rows that have a word of every group. With `recientes`, of the last written."""
    tabla, en_sqlite = modelo._meta.db_table, connection.vendor == "sqlite"
    if en_sqlite:
        consulta = _expresion(grupos, " AND ", " OR ", '"{}"', "*")
        halladas = f"SELECT rowid FROM {tabla}_fts WHERE {tabla}_fts MATCH %s ORDER BY rowid DESC LIMIT %s"
        sql = f"SELECT {columna} FROM {tabla} WHERE id IN ({halladas}) ORDER BY id DESC"
    else:
        consulta = _expresion(grupos, " & ", " | ", "'{}'", ":*")
        vector = "array_to_tsvector(string_to_array(texto, ' '))"
        halladas = f"SELECT id, {columna} FROM {tabla} WHERE {vector} @@ %s::tsquery"
        # Materialized, or the order would tempt the planner to test every row, last to first.
        orden = "ORDER BY id DESC" if recientes else ""
        sql = f"WITH halladas AS MATERIALIZED ({halladas}) SELECT {columna} FROM halladas {orden} LIMIT %s"
    # On SQLite a transaction would take the write lock.
    with nullcontext() if en_sqlite else transaction.atomic(), connection.cursor() as cursor:
        buscar_por_indice()
        cursor.execute(sql, [consulta, maximo])
        return [pk for (pk,) in cursor.fetchall()]


def _expresion(grupos: Sequence[Collection[str]], y: str, o: str, citada: str, prefijo: str) -> str:
    def escribir(palabra: str) -> str:
        if not (partes := re.fullmatch(r"([A-Z0-9_]+)(\*?)", palabra)):
            raise ValueError("Not a word of the index")
        return citada.format(partes[1]) + (partes[2] and prefijo)

    return y.join(f"({o.join(map(escribir, sorted(grupo)))})" for grupo in grupos)


def purgar(modelo: type[models.Model]) -> None:
    """A deleted row is no longer found, but both indexes keep its words until this. Call it outside a transaction."""
    tabla = modelo._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(f"INSERT INTO {tabla}_fts ({tabla}_fts) VALUES ('optimize')")
        else:
            cursor.execute(f"REINDEX INDEX {tabla}_fts")
