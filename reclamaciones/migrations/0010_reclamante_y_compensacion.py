"""Copy a claim's claimant and compensation to the columns that the reports read."""

from django.db import migrations
from django.db.models import CharField, OuterRef, Subquery, Value
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce


def copiar(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects
    for proceso, campo in (("A1_48", "claimertype"), ("R1", "TipoReclamante")):
        clase = Coalesce(KT(f"datos__{campo}"), Value(""), output_field=CharField())
        solicitudes.filter(proceso=proceso).update(reclamante=clase)
    solicitudes.filter(proceso="RD", datos__titular=True).update(reclamante="01")
    con_importe = apps.get_model("reclamaciones", "Resolucion").objects.filter(importe__isnull=False)
    suyo = Subquery(con_importe.filter(solicitud=OuterRef("pk")).values("importe"))
    solicitudes.filter(pk__in=con_importe.values("solicitud")).update(compensacion=suyo)


class Migration(migrations.Migration):
    dependencies = [("atr", "0036_fotos"), ("reclamaciones", "0009_compensaciones_ya_abonadas")]

    operations = [migrations.RunPython(copiar, migrations.RunPython.noop)]
