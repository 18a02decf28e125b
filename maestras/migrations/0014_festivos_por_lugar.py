from django.db import migrations, models


def dar_comunidad(apps, schema_editor):
    """The official ones were all of the distributor's comunidad, and a guess after 2026. `preparar` corrects them."""
    oficiales = apps.get_model("maestras", "Festivo").objects.filter(oficial=True)
    for distribuidora in apps.get_model("maestras", "Distribuidora").objects.all():
        oficiales.update(comunidad=distribuidora.comunidad)
        oficiales.filter(fecha__year__gt=2026).update(estimado=True)


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0013_movimientos_anteriores"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="festivo",
            options={"ordering": ["fecha", "comunidad", "municipio"]},
        ),
        migrations.AddField(
            model_name="festivo",
            name="comunidad",
            field=models.CharField(
                blank=True,
                choices=[
                    ("AN", "Andalucía"),
                    ("AR", "Aragón"),
                    ("AS", "Asturias"),
                    ("CB", "Cantabria"),
                    ("CE", "Ceuta"),
                    ("CL", "Castilla y León"),
                    ("CM", "Castilla-La Mancha"),
                    ("CN", "Canarias"),
                    ("CT", "Cataluña"),
                    ("EX", "Extremadura"),
                    ("GA", "Galicia"),
                    ("IB", "Illes Balears"),
                    ("MC", "Región de Murcia"),
                    ("MD", "Comunidad de Madrid"),
                    ("ML", "Melilla"),
                    ("NC", "Navarra"),
                    ("PV", "País Vasco"),
                    ("RI", "La Rioja"),
                    ("VC", "Comunitat Valenciana"),
                ],
                help_text="Solo si es del calendario nacional o autonómico.",
                max_length=2,
            ),
        ),
        migrations.AddField(
            model_name="festivo",
            name="estimado",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="festivo",
            name="municipio",
            field=models.CharField(
                blank=True,
                help_text="Las cinco cifras del INE, como 28079. Sin municipio ni comunidad, es festivo para la distribuidora, cuyos plazos alarga, y en todos sus municipios.",
                max_length=5,
            ),
        ),
        migrations.AlterField(
            model_name="festivo",
            name="fecha",
            field=models.DateField(),
        ),
        migrations.RunPython(dar_comunidad),
        migrations.RemoveField(
            model_name="festivo",
            name="oficial",
        ),
        migrations.AddConstraint(
            model_name="festivo",
            constraint=models.UniqueConstraint(
                fields=("fecha", "comunidad", "municipio"),
                name="festivo_unico",
                violation_error_message="Ese día ya es festivo en ese lugar.",
            ),
        ),
        migrations.AddConstraint(
            model_name="festivo",
            constraint=models.CheckConstraint(
                condition=models.Q(("comunidad", ""), ("municipio", ""), _connector="OR"),
                name="festivo_oficial_o_local",
                violation_error_message="Indique el municipio, si es local, o la comunidad, pero no los dos.",
            ),
        ),
    ]
