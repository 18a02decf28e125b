from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0022_orden_y_canales"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="solicitud",
            options={
                "default_permissions": ("view",),
                "permissions": [
                    ("decidir", "Aceptar y rechazar solicitudes"),
                    ("trabajar_en_campo", "Llevar los trabajos de campo y las incidencias"),
                    ("activar", "Activar, comunicar y rechazar en campo"),
                    ("llevar_reclamaciones", "Tramitar reclamaciones"),
                    ("resolver_anulaciones", "Aprobar y denegar anulaciones"),
                    ("autorizar", "Autorizar un corte retenido"),
                    ("usar_buzon", "Importar ficheros y reenviar mensajes"),
                    ("organizar", "Asignar solicitudes y escribir notas"),
                ],
                "verbose_name_plural": "solicitudes",
            },
        ),
        AnadirColumnas(
            "solicitud",
            {
                "autorizadas": models.TextField(blank=True, verbose_name="causas de retención autorizadas"),
                "en_partes_desde": models.DateField(blank=True, null=True, verbose_name="primer día en los partes"),
                "en_partes_hasta": models.DateField(blank=True, null=True, verbose_name="último día en los partes"),
                "sin_revisar": models.BooleanField(
                    default=False, verbose_name="se aceptó sin su revisión, al llegar un cambio"
                ),
                "retenciones": models.TextField(blank=True, verbose_name="causas por las que está retenida"),
            },
        ),
        migrations.AddIndex(
            model_name="solicitud",
            index=models.Index(condition=models.Q(("retenciones__gt", "")), fields=["id"], name="solicitud_retenida"),
        ),
    ]
