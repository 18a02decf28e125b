import django.db.models.deletion
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas, IndexarTexto


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0034_solicitudes_sin_comercializador"),
        ("maestras", "0023_buscador"),
    ]

    operations = [
        migrations.CreateModel(
            name="Llamada",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("momento", models.DateTimeField()),
                ("autor", models.CharField(max_length=170)),
                ("texto", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SenaDeFichero",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("valor", models.CharField(max_length=20)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TextoDeSolicitud",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("texto", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RemoveIndex(
            model_name="solicitud",
            name="solicitud_clave_nombre",
        ),
        migrations.RemoveIndex(
            model_name="solicitud",
            name="solicitud_clave_apellidos",
        ),
        migrations.RemoveField(
            model_name="solicitud",
            name="clave_apellidos",
        ),
        migrations.AddField(
            model_name="fichero",
            name="correo",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="atr.correo",
            ),
        ),
        AnadirColumnas(
            "fichero",
            {
                "fallo_propio": models.BooleanField(
                    default=False, verbose_name="no entró por una causa de la distribuidora"
                )
            },
        ),
        migrations.AddField(
            model_name="fichero",
            name="remitente",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maestras.agente",
            ),
        ),
        migrations.AddField(
            model_name="llamada",
            name="punto",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="llamadas", to="maestras.puntosuministro"
            ),
        ),
        migrations.AddField(
            model_name="senadefichero",
            name="fichero",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="atr.fichero"),
        ),
        migrations.AddField(
            model_name="textodesolicitud",
            name="solicitud",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="atr.solicitud"),
        ),
        migrations.AddIndex(
            model_name="senadefichero",
            index=models.Index(fields=["valor"], name="sena_de_fichero"),
        ),
        IndexarTexto("textodesolicitud"),
    ]
