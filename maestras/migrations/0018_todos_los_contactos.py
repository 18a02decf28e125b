from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


class Migration(migrations.Migration):
    dependencies = [("maestras", "0017_correctores_y_caudal_exacto")]

    operations = [
        AnadirColumnas(
            "contrato",
            {
                "telefono4": models.CharField("cuarto teléfono", max_length=20, blank=True),
                "telefono5": models.CharField("quinto teléfono", max_length=20, blank=True),
                "contacto_telefono2": models.CharField("segundo teléfono de contacto", max_length=20, blank=True),
                "contacto_telefono3": models.CharField("tercer teléfono de contacto", max_length=20, blank=True),
                "contacto_telefono4": models.CharField("cuarto teléfono de contacto", max_length=20, blank=True),
                "contacto_telefono5": models.CharField("quinto teléfono de contacto", max_length=20, blank=True),
                "contacto_correo": models.CharField("correo de contacto", max_length=60, blank=True),
            },
        )
    ]
