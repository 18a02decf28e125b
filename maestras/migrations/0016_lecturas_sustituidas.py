from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0015_lecturas_senaladas"),
    ]

    operations = [
        migrations.AddField(
            model_name="lectura",
            name="sustituidas",
            field=models.JSONField(blank=True, editable=False, null=True),
        ),
    ]
