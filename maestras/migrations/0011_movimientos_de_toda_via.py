"""A movement may come from a table or the admin, and has a key to its request or its author."""

from django.conf import settings
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


def clave(modelo, nombre):
    return models.ForeignKey(
        modelo, models.PROTECT, null=True, blank=True, db_index=False, related_name="+", verbose_name=nombre
    )


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0018_pendientes_por_estado"),
        ("maestras", "0010_indices_de_las_listas"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        AnadirColumnas(
            "movimiento",
            {
                "via": models.CharField(
                    "vía",
                    max_length=14,
                    choices=[("solicitud", "Solicitud"), ("tabla", "Tabla"), ("administracion", "Administración")],
                    default="solicitud",
                ),
                "autor": models.CharField(max_length=150, blank=True),
                "tras_restaurar": models.BooleanField(
                    "su solicitud estaba abierta en una copia restaurada", default=False
                ),
            },
        ),
        migrations.AddField("movimiento", "de_solicitud", clave("atr.solicitud", "solicitud")),
        migrations.AddField("movimiento", "usuario", clave(settings.AUTH_USER_MODEL, "usuario")),
        migrations.AddField("movimiento", "rectifica", clave("maestras.movimiento", "movimiento que rectifica")),
        migrations.CreateModel(
            name="ValorSustituido",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("huella", models.BigIntegerField(db_index=True)),
                ("punto", clave("maestras.puntosuministro", "punto")),
                ("fecha", models.DateField()),
                ("solicitud", models.CharField(blank=True, max_length=30)),
            ],
            options={"default_permissions": ()},
        ),
    ]
