from django.conf import settings
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0007_llegadas"),
        ("maestras", "0005_pesos_mensuales"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CambioDeGas",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.degasconcampo", "atr.cambio"),
        ),
        migrations.CreateModel(
            name="Modificacion",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.degasconcampo",),
        ),
        AnadirColumnas(
            "solicitud",
            {
                "espera": models.CharField(
                    blank=True,
                    choices=[
                        ("manual", "Su proceso se activa a mano"),
                        ("campo", "Necesita trabajo de campo"),
                        ("reconexion", "Hay que reconectar el punto"),
                        ("aviso", "Requiere atención"),
                        ("anulacion", "Tiene una anulación pendiente"),
                        ("telemedida", "Falta la lectura de telemedida de ese día"),
                        ("sin_lectura", "No hay una lectura real reciente"),
                        ("sin_factor", "Falta el factor de kWh por m³"),
                        ("sin_consumo", "Falta el consumo anual del punto"),
                        ("dato", "Falta un dato"),
                        ("impedimento", "Una regla impide activarla"),
                        ("error", "Error interno"),
                    ],
                    max_length=12,
                    verbose_name="por qué espera al personal",
                ),
                "espera_detalle": models.TextField(blank=True),
                "fecha_minima": models.DateField(
                    blank=True, null=True, verbose_name="primer día que permiten las reglas"
                ),
                "intentar_el": models.DateField(blank=True, null=True, verbose_name="próximo intento de activarla"),
                "intervenida": models.BooleanField(default=False, verbose_name="el personal ha actuado en ella"),
                "obras_hasta": models.DateField(
                    blank=True, null=True, verbose_name="fin de las obras con el que se cuenta"
                ),
                "pagada": models.BooleanField(default=False, verbose_name="se ha pagado la deuda que la motiva"),
                "reconecta": models.BooleanField(default=False, verbose_name="incluye la reconexión del punto"),
            },
        ),
        migrations.AddIndex(
            model_name="solicitud",
            index=models.Index(
                condition=models.Q(("intentar_el__isnull", False)),
                fields=["intentar_el", "id"],
                name="solicitud_por_activar",
            ),
        ),
        migrations.CreateModel(
            name="CambioConModificacion",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.cambiodegas",),
        ),
        migrations.CreateModel(
            name="CambioSimple",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("atr.cambiodegas",),
        ),
    ]
