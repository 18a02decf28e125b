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
    """Up to `maximo` values of `columna`, of rows that have a word of every group. With `recientes`, the last ones."""
    tabla, en_sqlite = modelo._meta.db_table, connection.vendor == "sqlite"
    if en_sqlite:
        consulta, sql = _expresion(grupos, " AND ", " OR ", '"{}"', "*"), _en_sqlite(tabla, columna)
    else:
        consulta, sql = _expresion(grupos, " & ", " | ", "'{}'", ":*"), _en_postgresql(tabla, columna, recientes)
    # On SQLite a transaction would take the write lock.
    with nullcontext() if en_sqlite else transaction.atomic(), connection.cursor() as cursor:
        buscar_por_indice()
        # Several rows may have one value, and DISTINCT would have PostgreSQL read them all.
        filas = 2 * maximo
        while True:
            cursor.execute(sql, {"consulta": consulta, "filas": filas})
            halladas = [valor for (valor,) in cursor.fetchall()]
            if len(valores := list(dict.fromkeys(halladas))) >= maximo or len(halladas) < filas:
                return valores[:maximo]
            filas *= 4


def _en_sqlite(tabla: str, columna: str) -> str:
    ultimas = f"SELECT rowid FROM {tabla}_fts WHERE {tabla}_fts MATCH %(consulta)s ORDER BY rowid DESC LIMIT %(filas)s"
    return f"SELECT {columna} FROM {tabla} WHERE id IN ({ultimas}) ORDER BY id DESC"


def _en_postgresql(tabla: str, columna: str, recientes: bool) -> str:
    casa = "array_to_tsvector(string_to_array(texto, ' ')) @@ %(consulta)s::tsquery"
    # Materialized, or the limit would tempt the planner to test row after row.
    todas = f"WITH todas AS MATERIALIZED (SELECT id, {columna} FROM {tabla} WHERE {casa})"
    if recientes:
        return f"{todas} SELECT {columna} FROM todas ORDER BY id DESC LIMIT %(filas)s"
    # GIN lists every match before it gives the first. A word that is in much of the table is found sooner in a sample.
    muestra = f"SELECT {columna} FROM {tabla} TABLESAMPLE SYSTEM (0.1) REPEATABLE (1) WHERE {casa}"
    return f"{todas} {muestra} UNION ALL SELECT {columna} FROM todas LIMIT %(filas)s"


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
