from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0007_bajas_de_electricidad"),
    ]

    operations = [
        migrations.AlterField(
            model_name="producto",
            name="caudal_diario",
            field=models.DecimalField(
                blank=True, decimal_places=7, max_digits=17, null=True, verbose_name="caudal diario (kWh/día)"
            ),
        ),
        migrations.AlterField(
            model_name="puntosuministro",
            name="caudal_diario",
            field=models.DecimalField(
                blank=True, decimal_places=7, max_digits=17, null=True, verbose_name="caudal diario (kWh/día)"
            ),
        ),
    ]
