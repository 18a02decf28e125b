import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


def poner_la_familia(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects
    solicitudes.update(familia=models.F("proceso"))
    for proceso, familia in (("A1_42", "cambio"), ("A13_50", "traspaso")):
        solicitudes.filter(proceso=proceso).update(familia=familia)
    if schema_editor.connection.vendor == "postgresql":
        # It builds no index on a table whose deferred checks are still pending.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0002_canales"),
        ("maestras", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.DeleteModel(name="Actuacion"),
        migrations.DeleteModel(name="Baja"),
        migrations.DeleteModel(
            name="BajaOCorte",
        ),
        migrations.CreateModel(
            name="Cambio",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.concampo",),
        ),
        migrations.CreateModel(
            name="Cese",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.paralizable", "atr.concampo"),
        ),
        migrations.CreateModel(
            name="TraspasoDeOficio",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.paralizable",),
        ),
        migrations.CreateModel(
            name="Actuacion",
            fields=[],
            options={"proxy": True, "default_permissions": (), "indexes": [], "constraints": []},
            bases=("atr.degasconcampo", "atr.cese"),
        ),
        migrations.CreateModel(
            name="Baja",
            fields=[],
            options={"proxy": True, "default_permissions": (), "indexes": [], "constraints": []},
            bases=("atr.degasconcampo", "atr.cese"),
        ),
        migrations.RemoveConstraint(
            model_name="solicitud",
            name="una_en_curso_por_punto",
        ),
        AnadirColumnas(
            "evento",
            {
                "nueva_fecha": models.DateField(blank=True, null=True, verbose_name="fecha prevista que fija"),
            },
        ),
        AnadirColumnas(
            "solicitud",
            {
                "alta_tension": models.BooleanField(default=False, verbose_name="alta tensión"),
                "espera_obras": models.BooleanField(default=False, verbose_name="se aceptó con el punto en obras"),
                "familia": models.CharField(blank=True, editable=False, max_length=8),
                "referencia_ajena": models.CharField(
                    blank=True, max_length=12, verbose_name="referencia que le da el otro agente"
                ),
                "titular_documento": models.CharField(blank=True, max_length=20),
                "titular_nacionalidad": models.CharField(blank=True, max_length=2),
                "titular_tipo_documento": models.CharField(blank=True, max_length=2),
            },
        ),
        migrations.AddField(
            model_name="solicitud",
            name="espera_a",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="atr.solicitud",
                verbose_name="solicitud que debe terminar antes",
            ),
        ),
        migrations.AddField(
            model_name="solicitud",
            name="saliente",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maestras.agente",
            ),
        ),
        migrations.RunPython(poner_la_familia, migrations.RunPython.noop),
        migrations.AddConstraint(
            model_name="solicitud",
            constraint=models.UniqueConstraint(
                condition=models.Q(("abierta", True), ("exclusiva", True)),
                fields=("punto", "familia"),
                name="una_en_curso_por_punto",
            ),
        ),
    ]
