import django.core.validators
from django.db import migrations, models

import maestras.models.agentes


def olvidar_lo_supuesto(apps, schema_editor):
    """Working remote management was the default. It stays only where the log shows that somebody chose it."""
    base = schema_editor.connection.alias
    ajustes = apps.get_model("maestras", "Distribuidora").objects.using(base)
    cambios = apps.get_model("maestras", "CambioMaestro").objects.using(base)
    if not cambios.filter(tabla="distribuidora", cambios__has_key="telegestion").exists():
        ajustes.filter(telegestion="01").update(telegestion="")
    ajustes.filter(modo_lectura="4").update(modo_lectura="1")


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0011_movimientos_de_toda_via"),
    ]

    operations = [
        migrations.AddField(
            model_name="distribuidora",
            name="cor",
            field=models.CharField(
                blank=True,
                max_length=4,
                validators=[django.core.validators.RegexValidator("^[0-9]{4}\\Z", "Debe tener cuatro cifras.")],
                verbose_name="código de su COR",
            ),
        ),
        migrations.AddField(
            model_name="distribuidora",
            name="cur",
            field=models.CharField(
                blank=True,
                max_length=4,
                validators=[django.core.validators.RegexValidator("^[0-9]{4}\\Z", "Debe tener cuatro cifras.")],
                verbose_name="código de su CUR",
            ),
        ),
        migrations.AlterField(
            model_name="distribuidora",
            name="fin_del_escudo_social",
            field=models.DateField(
                default=maestras.models.agentes.fin_del_escudo_social,
                verbose_name="último día de la prohibición de cortar a quien tiene el bono social",
            ),
        ),
        migrations.AlterField(
            model_name="distribuidora",
            name="modo_lectura",
            field=models.CharField(
                default="1",
                max_length=1,
                validators=[
                    django.core.validators.RegexValidator(
                        "4", "Un contador sin telegestión no se lee a distancia.", inverse_match=True
                    )
                ],
                verbose_name="modo de lectura sin telegestión",
            ),
        ),
        migrations.AlterField(
            model_name="distribuidora",
            name="telegestion",
            field=models.CharField(blank=True, max_length=2, verbose_name="telegestión"),
        ),
        migrations.RunPython(olvidar_lo_supuesto),
    ]
