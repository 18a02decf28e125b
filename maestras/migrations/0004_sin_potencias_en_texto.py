from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("maestras", "0003_potencias_por_periodo")]

    operations = [
        migrations.AlterField(
            model_name="contrato",
            name="potencias",
            field=models.CharField(blank=True, db_column="potencias", editable=False, max_length=100),
        ),
        migrations.RenameField(model_name="contrato", old_name="potencias", new_name="potencias_ilegibles"),
    ]
