import django.db.models.deletion
from django.db import migrations, models

from maestras.herramientas.migraciones import IndexarTexto


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0022_defectos_y_derechos"),
    ]

    operations = [
        migrations.CreateModel(
            name="TextoDePunto",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("texto", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RemoveField(
            model_name="contrato",
            name="clave_apellidos",
        ),
        migrations.RemoveField(
            model_name="contrato",
            name="clave_nombre",
        ),
        migrations.AddIndex(
            model_name="contrato",
            index=models.Index(condition=models.Q(("codigo__gt", "")), fields=["codigo"], name="contrato_codigo"),
        ),
        migrations.AddField(
            model_name="textodepunto",
            name="punto",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="maestras.puntosuministro"
            ),
        ),
        IndexarTexto("textodepunto"),
    ]
