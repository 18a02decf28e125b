from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("atr", "0017_indices_de_las_listas")]

    operations = [
        migrations.AddIndex(
            model_name="solicitud",
            index=models.Index(
                condition=models.Q(("abierta", True), ("vence__isnull", False), _connector="OR"),
                fields=["estado", "proceso"],
                name="solicitud_pendiente_estado",
            ),
        ),
    ]
