"""Earlier versions asked for the compensation that had been paid, but not its day. Finance must not pay it again."""

from django.db import migrations
from django.db.models import OuterRef, Subquery


def darlas_por_pagadas(apps, schema_editor):
    suya = apps.get_model("atr", "Solicitud").objects.filter(pk=OuterRef("solicitud"))
    apps.get_model("reclamaciones", "Resolucion").objects.filter(importe__gt=0).update(
        pagada_sin_fecha=True, documento=Subquery(suya.values("documento"))
    )


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0008_directas_y_compensaciones")]
    operations = [migrations.RunPython(darlas_por_pagadas, migrations.RunPython.noop)]
