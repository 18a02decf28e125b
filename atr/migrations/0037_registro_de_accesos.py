import django.db.models.deletion
from django.db import migrations, models

TABLAS = ("atr_acceso", "atr_accesoauno", "atr_accesoamuchos")
CAUSA = "El registro de accesos no se puede modificar ni borrar."


def impedir_los_cambios(apps, schema_editor):
    if schema_editor.connection.vendor == "sqlite":
        for tabla in TABLAS:
            for suceso in ("update", "delete"):
                schema_editor.execute(
                    f"CREATE TRIGGER {tabla}_{suceso} BEFORE {suceso} ON {tabla} "
                    f"BEGIN SELECT RAISE(ABORT, '{CAUSA}'); END"
                )
        return
    # A restore that failed has dropped the tables, but not this.
    schema_editor.execute(
        "CREATE OR REPLACE FUNCTION atr_acceso_inalterable() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{CAUSA}'; END $$"
    )
    for tabla in TABLAS:
        for nombre, sucesos, cada in (("filas", "UPDATE OR DELETE", "ROW"), ("entera", "TRUNCATE", "STATEMENT")):
            schema_editor.execute(
                f"CREATE TRIGGER {tabla}_{nombre} BEFORE {sucesos} ON {tabla} "
                f"FOR EACH {cada} EXECUTE FUNCTION atr_acceso_inalterable()"
            )


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0036_fotos"),
    ]

    operations = [
        migrations.CreateModel(
            name="Acceso",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("marca", models.UUIDField(unique=True)),
                ("momento", models.DateTimeField(db_index=True, verbose_name="cuándo")),
                ("quien", models.CharField(max_length=170, verbose_name="quién")),
                (
                    "via",
                    models.CharField(
                        choices=[
                            ("pagina", "Página"),
                            ("administracion", "Administración"),
                            ("descarga", "Descarga"),
                            ("orden", "Orden"),
                        ],
                        max_length=14,
                        verbose_name="vía",
                    ),
                ),
                ("que", models.CharField(max_length=120, verbose_name="qué")),
            ],
            options={
                "default_permissions": (),
                "indexes": [models.Index(fields=["quien", "momento"], name="acceso_quien")],
            },
        ),
        migrations.CreateModel(
            name="AccesoAMuchos",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("bloque", models.BigIntegerField(db_index=True)),
                ("cuantos", models.PositiveSmallIntegerField()),
                ("mapa", models.TextField()),
                (
                    "acceso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bloques", to="atr.acceso"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="AccesoAUno",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cups", models.CharField(blank=True, max_length=20, verbose_name="CUPS")),
                (
                    "acceso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="sueltos", to="atr.acceso"
                    ),
                ),
                (
                    "solicitud",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="atr.solicitud",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [models.Index(fields=["cups", "acceso"], name="acceso_cups")],
            },
        ),
        migrations.RunPython(impedir_los_cambios, migrations.RunPython.noop),
    ]
