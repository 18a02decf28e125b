import django_fsm
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0013_colas_sin_automaticas"),
    ]

    operations = [
        migrations.CreateModel(
            name="AnulacionDeB1",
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
            name="Autolectura",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.deelectricidad", "atr.revisable"),
        ),
        migrations.CreateModel(
            name="BajaDeOficio",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.deelectricidad", "atr.activable"),
        ),
        migrations.CreateModel(
            name="BajaElectrica",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.contratacion", "atr.cese"),
        ),
        migrations.CreateModel(
            name="TraspasoElectrico",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.deelectricidad", "atr.traspasodeoficio"),
        ),
        migrations.AddField(
            model_name="solicitud",
            name="vulnerable",
            field=models.BooleanField(default=False, verbose_name="el personal la aceptó con bono social"),
        ),
        migrations.AlterField(
            model_name="evento",
            name="antes",
            field=models.CharField(
                blank=True,
                choices=[
                    ("recibida", "Recibida"),
                    ("aceptada", "Aceptada"),
                    ("paralizada", "Paralizada"),
                    ("en_campo", "En campo"),
                    ("en_incidencia", "En incidencia"),
                    ("pendiente_informacion", "Pendiente de información"),
                    ("cortada", "Cortada"),
                    ("por_reconectar", "Por reconectar"),
                    ("activada", "Activada"),
                    ("cerrada", "Cerrada"),
                    ("rechazada", "Rechazada"),
                    ("rechazada_en_campo", "Rechazada en campo"),
                    ("anulada", "Anulada"),
                ],
                max_length=21,
            ),
        ),
        migrations.AlterField(
            model_name="evento",
            name="despues",
            field=models.CharField(
                choices=[
                    ("recibida", "Recibida"),
                    ("aceptada", "Aceptada"),
                    ("paralizada", "Paralizada"),
                    ("en_campo", "En campo"),
                    ("en_incidencia", "En incidencia"),
                    ("pendiente_informacion", "Pendiente de información"),
                    ("cortada", "Cortada"),
                    ("por_reconectar", "Por reconectar"),
                    ("activada", "Activada"),
                    ("cerrada", "Cerrada"),
                    ("rechazada", "Rechazada"),
                    ("rechazada_en_campo", "Rechazada en campo"),
                    ("anulada", "Anulada"),
                ],
                max_length=21,
                verbose_name="después",
            ),
        ),
        migrations.AlterField(
            model_name="solicitud",
            name="estado",
            field=django_fsm.FSMField(
                choices=[
                    ("recibida", "Recibida"),
                    ("aceptada", "Aceptada"),
                    ("paralizada", "Paralizada"),
                    ("en_campo", "En campo"),
                    ("en_incidencia", "En incidencia"),
                    ("pendiente_informacion", "Pendiente de información"),
                    ("cortada", "Cortada"),
                    ("por_reconectar", "Por reconectar"),
                    ("activada", "Activada"),
                    ("cerrada", "Cerrada"),
                    ("rechazada", "Rechazada"),
                    ("rechazada_en_campo", "Rechazada en campo"),
                    ("anulada", "Anulada"),
                ],
                default="recibida",
                editable=False,
                max_length=21,
            ),
        ),
        migrations.AlterField(
            model_name="solicitud",
            name="plazo",
            field=models.CharField(
                blank=True,
                choices=[
                    ("respuesta", "Responder"),
                    ("activacion", "Activar"),
                    ("notificacion", "Enviar la activación"),
                    ("incidencia", "Resolver la incidencia"),
                    ("anulacion", "Responder a la anulación"),
                    ("informacion", "Recibir la información"),
                    ("cierre", "Cerrar"),
                    ("reconexion", "Reconectar"),
                ],
                max_length=12,
            ),
        ),
    ]
