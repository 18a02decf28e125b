"""The master tables gain a sector. A gas row keeps its key, and so its address in the admin."""

from django.db import migrations, models

SECTORES = [("gas", "Gas"), ("electricidad", "Electricidad")]
ORDEN = ["-sector", "codigo"]


def _con_sector(modelo, opciones, **codigo):
    return [
        migrations.AlterModelOptions(modelo, opciones),
        migrations.RenameField(modelo, "codigo", "clave"),
        migrations.AlterField(
            modelo, "clave", models.CharField(editable=False, max_length=8, primary_key=True, serialize=False)
        ),
        migrations.AddField(modelo, "sector", models.CharField(choices=SECTORES, default="gas", max_length=12)),
        migrations.AddField(
            modelo, "codigo", models.CharField(default="", verbose_name="código", **codigo), preserve_default=False
        ),
        migrations.AlterModelOptions(modelo, opciones | {"ordering": ORDEN}),
        migrations.AlterModelManagers(modelo, [("todos", models.Manager())]),
    ]


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0001_initial")]

    operations = [
        *_con_sector(
            "tiporeclamacion",
            {"verbose_name": "tipo de reclamación", "verbose_name_plural": "tipos de reclamación"},
            max_length=2,
        ),
        *_con_sector("subtipo", {}, max_length=3),
        *_con_sector(
            "detalleresolucion",
            {"verbose_name": "detalle de resolución", "verbose_name_plural": "detalles de resolución"},
            max_length=7,
            help_text="Subtipo, resultado y número.",
        ),
    ]
