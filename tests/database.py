"""Migrating SQLite takes longer than most test files do, so the migrated database is kept between runs."""

import hashlib
import os
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path
from unittest import mock

import django
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from django.db.backends.signals import connection_created

PROJECT = Path(__file__).parents[1]


def _digest(content):
    return hashlib.sha256(django.__version__.encode() + content).hexdigest()[:16]


@contextmanager
def migrated_once(folder):
    """Around the creation of the test database. It starts from a kept one none of whose migrations has changed."""
    current = {_digest(path.name.encode() + path.read_bytes()) for path in PROJECT.glob("[!.]*/migrations/**/*.py")}
    kept = {path: set(path.read_text().split()) for path in folder.glob("*.migrations")}
    best = max((path for path in kept if kept[path] <= current), key=lambda path: len(kept[path]), default=None)

    def restore(connection, **signal):
        connection_created.disconnect(restore)
        with closing(sqlite3.connect(best.with_suffix(".sqlite3"))) as source:
            source.backup(connection.connection)

    if best:
        connection_created.connect(restore)
    yield
    connection_created.disconnect(restore)
    if kept.get(best) != current and connection.connection:
        listed = " ".join(sorted(current))
        # Several workers may get here at once.
        draft = folder / f"{_digest(listed.encode())}.{os.getpid()}"
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        draft.replace(draft.with_suffix(".sqlite3"))
        draft.write_text(listed)
        draft.replace(draft.with_suffix(".migrations"))


def flushing_the_log():
    """A test with real transactions empties every table as it ends, which the triggers of the log would refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def past_the_triggers(operations, statements):
        with operations.connection.cursor() as cursor:
            if operations.connection.vendor == "sqlite":
                cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'atr_acceso%'")
                pairs = [(f"DROP TRIGGER {name}", sql) for name, sql in cursor.fetchall()]
            else:
                cursor.execute("SELECT tablename FROM pg_tables WHERE tablename LIKE 'atr_acceso%'")
                switch = "ALTER TABLE {} {} TRIGGER USER".format
                pairs = [(switch(table, "DISABLE"), switch(table, "ENABLE")) for (table,) in cursor.fetchall()]
        flush(operations, [*(off for off, _ in pairs), *statements, *(on for _, on in pairs)])

    return mock.patch.object(BaseDatabaseOperations, "execute_sql_flush", past_the_triggers)
