from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0018_pendientes_por_estado"),
    ]

    operations = [
        migrations.CreateModel(
            name="Instalacion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("identificador", models.CharField(max_length=32)),
                ("carpeta", models.CharField(blank=True, max_length=64)),
                ("base", models.CharField(blank=True, max_length=64)),
                ("version", models.CharField(blank=True, max_length=40, verbose_name="versión")),
                ("sello", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "verbose_name": "instalación",
                "verbose_name_plural": "instalaciones",
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Silencio",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("desde", models.DateTimeField()),
                ("ultima_solicitud", models.BigIntegerField()),
                ("canales", models.JSONField()),
                ("restaurada_en", models.DateTimeField(null=True)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="restauracion",
            name="abiertas",
            field=models.JSONField(default=list),
        ),
    ]
