import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0011_cambios_de_electricidad"),
        ("reclamaciones", "0002_dos_sectores"),
    ]

    operations = [
        migrations.CreateModel(
            name="Documento",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("tipo", models.CharField(max_length=3)),
                ("url", models.URLField(max_length=255, verbose_name="enlace")),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="Resolucion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("texto", models.TextField()),
                ("detalle", models.CharField(blank=True, max_length=7)),
                ("nombre_del_detalle", models.CharField(blank=True, max_length=200)),
                (
                    "importe",
                    models.DecimalField(
                        blank=True, decimal_places=2, max_digits=11, null=True, verbose_name="compensación abonada (€)"
                    ),
                ),
            ],
            options={
                "verbose_name": "resolución",
                "verbose_name_plural": "resoluciones",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="AnulacionDeReclamacion",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.anulacionelectrica",),
        ),
        migrations.CreateModel(
            name="ReclamacionBase",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.revisable",),
        ),
        migrations.RemoveConstraint(
            model_name="comunicacion",
            name="una_peticion_abierta",
        ),
        migrations.AddField(
            model_name="comunicacion",
            name="enviada_el",
            field=models.DateField(blank=True, null=True, verbose_name="salió al buzón el"),
        ),
        migrations.AddField(
            model_name="comunicacion",
            name="retirada_el",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="comunicacion",
            name="saldada_el",
            field=models.DateField(blank=True, null=True, verbose_name="saldada al retipificar el"),
        ),
        migrations.AddField(
            model_name="comunicacion",
            name="seguimientos_previos",
            field=models.PositiveIntegerField(default=0, verbose_name="mensajes del comercializador anteriores"),
        ),
        migrations.AddField(
            model_name="comunicacion",
            name="tipo",
            field=models.CharField(blank=True, max_length=2, verbose_name="nuevo tipo"),
        ),
        migrations.AlterField(
            model_name="detalleresolucion",
            name="nombre",
            field=models.CharField(max_length=200),
        ),
        migrations.AddConstraint(
            model_name="comunicacion",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("limite__isnull", False), ("respondida_el", None), ("retirada_el", None), ("saldada_el", None)
                ),
                fields=("solicitud",),
                name="una_peticion_abierta",
            ),
        ),
        migrations.AddField(
            model_name="documento",
            name="comunicacion",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="documentos",
                to="reclamaciones.comunicacion",
            ),
        ),
        migrations.AddField(
            model_name="documento",
            name="solicitud",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="documentos_enviados", to="atr.solicitud"
            ),
        ),
        migrations.AddField(
            model_name="resolucion",
            name="solicitud",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="resolucion", to="atr.solicitud"
            ),
        ),
        migrations.CreateModel(
            name="ReclamacionElectrica",
            fields=[],
            options={
                "verbose_name": "reclamación de electricidad",
                "verbose_name_plural": "reclamaciones de electricidad",
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.deelectricidad", "reclamaciones.reclamacionbase"),
        ),
    ]
