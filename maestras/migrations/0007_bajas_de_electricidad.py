import datetime

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0006_permiso_de_exportar"),
    ]

    operations = [
        migrations.AddField(
            model_name="distribuidora",
            name="dias_de_fin_de_contrato",
            field=models.PositiveSmallIntegerField(
                default=15,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(30)],
                verbose_name="días hábiles de preaviso del fin de un contrato de electricidad",
            ),
        ),
        migrations.AddField(
            model_name="distribuidora",
            name="fin_del_escudo_social",
            field=models.DateField(
                default=datetime.date(2026, 12, 31),
                verbose_name="último día de la prohibición de cortar a quien tiene el bono social",
            ),
        ),
    ]
