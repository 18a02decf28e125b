import django.db.models.deletion
from django.db import migrations, models


def acotar_los_canales(apps, editor):
    """A blank may have meant everyone, or been forgotten. Until someone says, only its own senders are written to."""
    solicitudes = apps.get_model("atr", "Solicitud").objects
    for canal in apps.get_model("atr", "Canal").objects.all():
        if not canal.agentes:
            suyas = solicitudes.filter(fichero__nombre__startswith=f"canal@{canal.nombre}/")
            canal.provisionales = sorted(suyas.values_list("emisor", flat=True).distinct())
            canal.save(update_fields=["provisionales"])


def seguir_a_los_nombres(apps, editor):
    escritos = apps.get_model("atr", "Mensaje").objects.exclude(estado="pendiente")
    if ultimo := escritos.order_by("-creado_en").values_list("creado_en", flat=True).first():
        apps.get_model("atr", "Latido").objects.create(nombre="salida", momento=ultimo.replace(microsecond=0))


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0021_avisos_con_correo"),
    ]

    operations = [
        migrations.CreateModel(
            name="AnulacionSinObjetivo",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sena", models.CharField(max_length=60)),
                ("recibida_en", models.DateTimeField(db_index=True)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="canal",
            name="llegando_desde",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="canal",
            name="provisionales",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="canal",
            name="sin_leer_desde",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="carga",
            name="parada_en",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="carga",
            name="rutas",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="llegada",
            name="dejada_en",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="mensaje",
            name="fechado_en",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddIndex(
            model_name="carga",
            index=models.Index(condition=models.Q(("rutas__isnull", False)), fields=["id"], name="carga_sin_terminar"),
        ),
        migrations.AddField(
            model_name="anulacionsinobjetivo",
            name="anulacion",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="atr.solicitud"),
        ),
        migrations.RunPython(acotar_los_canales, migrations.RunPython.noop),
        migrations.RunPython(seguir_a_los_nombres, migrations.RunPython.noop),
    ]
