"""Migration operations. Released migrations depend on them, so what they do must not change."""

from typing import Any

from django.db import models
from django.db.migrations.operations.base import Operation


class AnadirColumnas(Operation):
    """`AddField` for plain columns, several at a time.

    For each column that cannot be null, Django would copy the whole table on SQLite: minutes each in a large register.
    """

    reversible = False

    def __init__(self, modelo: str, campos: dict[str, "models.Field[Any, Any]"]) -> None:
        self.modelo, self.campos = modelo, campos

    def describe(self) -> str:
        return f"Add {len(self.campos)} fields to {self.modelo}"

    def state_forwards(self, app_label: str, state: Any) -> None:
        state.models[app_label, self.modelo].fields.update(self.campos)
        state.reload_model(app_label, self.modelo, delay=True)

    def database_forwards(self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any) -> None:
        modelo, conexion = to_state.apps.get_model(app_label, self.modelo), schema_editor.connection
        for campo in map(modelo._meta.get_field, self.campos):
            if campo.null or conexion.vendor != "sqlite":
                schema_editor.add_field(modelo, campo)
                continue
            tabla, columna = map(schema_editor.quote_name, (modelo._meta.db_table, campo.column))
            inicial = schema_editor.quote_value(schema_editor.effective_default(campo))
            limite = f" CHECK ({campo.db_check(conexion)})" if campo.db_check(conexion) else ""
            definicion = f"{campo.db_type(conexion)} NOT NULL DEFAULT {inicial}{limite}"
            schema_editor.execute(f"ALTER TABLE {tabla} ADD COLUMN {columna} {definicion}", None)


class IndexarTexto(Operation):
    """The index that `texto_completo` reads, over an empty table's `texto`."""

    reversible = False

    def __init__(self, modelo: str) -> None:
        self.modelo = modelo

    def describe(self) -> str:
        return f"Index the text of {self.modelo}"

    def state_forwards(self, app_label: str, state: Any) -> None:
        """Django's models do not know of it."""

    def database_forwards(self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any) -> None:
        tabla = to_state.apps.get_model(app_label, self.modelo)._meta.db_table
        fts = f"{tabla}_fts"
        if schema_editor.connection.vendor != "sqlite":
            # Every search reads the whole pending list, which by default grows to 4 MB.
            schema_editor.execute(
                f"CREATE INDEX {fts} ON {tabla} USING gin (array_to_tsvector(string_to_array(texto, ' '))) "
                "WITH (gin_pending_list_limit = 1024)"
            )
            return
        # It keeps neither the text again, nor positions, nor lengths: nothing asks for a phrase or a rank.
        schema_editor.execute(
            f"CREATE VIRTUAL TABLE {fts} USING fts5(texto, content={tabla}, content_rowid=id, "
            """detail=none, columnsize=0, tokenize="ascii tokenchars '_'")"""
        )
        poner = f"INSERT INTO {fts} (rowid, texto) VALUES (new.id, new.texto);"
        quitar = f"INSERT INTO {fts} ({fts}, rowid, texto) VALUES ('delete', old.id, old.texto);"
        for suceso, cuerpo in (("insert", poner), ("delete", quitar), ("update", quitar + poner)):
            schema_editor.execute(f"CREATE TRIGGER {fts}_{suceso} AFTER {suceso} ON {tabla} BEGIN {cuerpo} END")
