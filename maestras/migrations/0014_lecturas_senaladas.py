from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0013_movimientos_anteriores"),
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
