"""A baja that waits to learn the retailer of last resort is found by this code. Its sentence names the cause."""

from django.db import migrations
from django.db.models import Value
from django.db.models.functions import Replace


def completar(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects.using(schema_editor.connection.alias)
    frase = "No se sabe cuál es el comercializador de último recurso"
    esperan = solicitudes.filter(aviso__gt="", aviso__startswith=frase)
    esperan.update(codigos_de_aviso=Replace("codigos_de_aviso", Value("anterior_1"), Value("sin_ultimo_recurso")))


class Migration(migrations.Migration):
    dependencies = [("atr", "0026_abierta_segun_su_estado")]

    operations = [migrations.RunPython(completar, migrations.RunPython.noop)]
