from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas
from maestras.models.campos import DecimalExacto


def caudal_exacto(modelo):
    """SQLite had rounded the largest flow up to one that no message can carry."""
    tabla = f"maestras_{modelo}"
    return [
        migrations.AlterField(
            model_name=modelo,
            name="caudal_diario",
            field=DecimalExacto(
                blank=True, decimal_places=7, max_digits=17, null=True, verbose_name="caudal diario (kWh/día)"
            ),
        ),
        migrations.RunSQL(
            f"UPDATE {tabla} SET caudal_diario = '999999999.9999999' WHERE CAST(caudal_diario AS NUMERIC) >= 1000000000"
        ),
    ]


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0016_lecturas_sustituidas"),
    ]

    operations = [
        AnadirColumnas(
            "puntosuministro",
            {
                "corrector_numero": models.CharField(blank=True, max_length=18, verbose_name="número del corrector"),
                "corrector_modelo": models.CharField(blank=True, max_length=50, verbose_name="modelo del corrector"),
                "corrector_tipo": models.CharField(blank=True, max_length=2, verbose_name="tipo de corrector"),
                "corrector_propiedad": models.CharField(
                    blank=True, max_length=2, verbose_name="propiedad del corrector"
                ),
            },
        ),
        migrations.AddIndex(
            model_name="puntosuministro",
            index=models.Index(
                condition=models.Q(resultado_inspeccion__in=("04", "05")),
                fields=["fecha_inspeccion", "id"],
                name="punto_con_defectos_criticos",
            ),
        ),
        *caudal_exacto("producto"),
        *caudal_exacto("puntosuministro"),
    ]
