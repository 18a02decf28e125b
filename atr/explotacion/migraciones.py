"""Migrate so that a run that is killed at any moment can be repeated."""

from typing import Any

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from atr.nucleo.apertura import Migracion


class _Ejecutor(MigrationExecutor):
    def apply_migration(self, *args: Any, **opciones: Any) -> Any:
        """Django records a migration that makes an index only after committing it."""
        # SQLite cannot turn its foreign keys off inside a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            return super().apply_migration(*args, **opciones)


def migrar(solo: set[Migracion] | None = None) -> None:
    """All that are pending, or only those of `solo`."""
    ejecutor = _Ejecutor(connection)
    metas = ejecutor.loader.graph.leaf_nodes()
    plan = [
        paso for paso in ejecutor.migration_plan(metas) if solo is None or (paso[0].app_label, paso[0].name) in solo
    ]
    if plan:
        ejecutor.migrate(metas, plan)


def crear_permisos() -> None:
    emit_post_migrate_signal(0, False, connection.alias)
