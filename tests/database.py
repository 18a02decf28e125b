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


@contextmanager
def migrated_once(folder):
    """Around the creation of the test database. A change to any migration starts from nothing again."""
    sources = b"".join(path.read_bytes() for path in sorted(PROJECT.glob("[!.]*/migrations/*.py")))
    kept = folder / f"{hashlib.sha256(django.__version__.encode() + sources).hexdigest()[:16]}.sqlite3"

    def restore(connection, **signal):
        connection_created.disconnect(restore)
        with closing(sqlite3.connect(kept)) as source:
            source.backup(connection.connection)

    if kept.exists():
        connection_created.connect(restore)
    yield
    connection_created.disconnect(restore)
    if not kept.exists() and connection.connection:
        draft = kept.with_suffix(f".{os.getpid()}")
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        draft.replace(kept)
