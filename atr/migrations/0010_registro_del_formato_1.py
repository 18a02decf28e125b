"""Fill the register with what format 1 kept only in its requests and in the messages sent for them."""

from django.db import migrations

from atr.migrations._formato_1 import formas, historia


class Migration(migrations.Migration):
    dependencies = [("atr", "0009_solicitudes_en_curso"), ("maestras", "0006_permiso_de_exportar")]

    operations = [
        migrations.RunPython(formas.unificar_documentos),
        migrations.RunPython(formas.usar_los_codigos_de_electricidad),
        migrations.RunPython(formas.dejar_un_producto_indefinido),
        migrations.RunPython(historia.recuperar_las_activaciones),
    ]
