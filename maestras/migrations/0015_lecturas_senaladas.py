from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0014_festivos_por_lugar"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="lectura",
            index=models.Index(
                condition=models.Q(models.Q(("solicitud", ""), _negated=True), ("confirmada", True), _connector="OR"),
                fields=["punto"],
                name="lectura_senalada",
            ),
        ),
    ]
