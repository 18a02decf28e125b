from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("maestras", "0003_potencias_por_periodo")]

    operations = [migrations.RemoveField(model_name="contrato", name="potencias")]
