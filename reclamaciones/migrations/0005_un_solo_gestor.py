"""`objects` has the rows of both sectors."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0004_hechos_del_formato_1")]

    operations = [
        migrations.AlterModelManagers(modelo, []) for modelo in ("detalleresolucion", "subtipo", "tiporeclamacion")
    ]
