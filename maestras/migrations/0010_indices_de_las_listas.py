from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0009_colas_de_cortes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="movimiento",
            index=models.Index(
                condition=models.Q(("tipo_lectura", "estimada")),
                fields=["fecha", "id", "punto", "proceso"],
                name="movimiento_estimado",
            ),
        ),
        migrations.AddIndex(
            model_name="puntosuministro",
            index=models.Index(
                condition=models.Q(("estado", "en_servicio"), _negated=True),
                fields=["estado", "cups"],
                name="punto_sin_servicio",
            ),
        ),
        migrations.AddIndex(
            model_name="puntosuministro",
            index=models.Index(
                condition=models.Q(("consumo_anual__gte", 100000)), fields=["id"], name="punto_de_gran_consumo"
            ),
        ),
    ]
