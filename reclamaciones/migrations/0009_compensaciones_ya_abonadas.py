"""Earlier versions recorded a compensation only once it was paid. Finance must not pay one again."""

from django.db import migrations
from django.db.models import OuterRef, Subquery


def darlas_por_pagadas(apps, schema_editor):
    suya = apps.get_model("atr", "Solicitud").objects.filter(pk=OuterRef("solicitud"))
    apps.get_model("reclamaciones", "Resolucion").objects.filter(importe__gt=0).update(
        pagada_el=Subquery(suya.values("fecha_fin")), documento=Subquery(suya.values("documento"))
    )


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0008_directas_y_compensaciones")]
    operations = [migrations.RunPython(darlas_por_pagadas, migrations.RunPython.noop)]
