from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0016_colas_de_cortes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="fichero",
            index=models.Index(fields=["id", "recibido_en", "nombre"], name="fichero_recibido"),
        ),
    ]
