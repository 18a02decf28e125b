"""Migrating SQLite takes longer than most test files do, so the migrated database is kept between runs."""

import hashlib
import os
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import django
from django.db import connection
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
