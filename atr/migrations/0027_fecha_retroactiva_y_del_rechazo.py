from zoneinfo import ZoneInfo

from django.db import migrations, models


def fechar_los_rechazos_en_campo(apps, schema_editor):
    """Those that staff made while the limit to activate was running, which the reports now measure."""
    Solicitud, Evento = apps.get_model("atr", "Solicitud"), apps.get_model("atr", "Evento")
    canarias = apps.get_model("maestras", "Distribuidora").objects.filter(comunidad="CN").exists()
    zona = ZoneInfo("Atlantic/Canary" if canarias else "Europe/Madrid")
    rechazos = Evento.objects.filter(
        solicitud__estado="rechazada_en_campo",
        solicitud__fecha_fin=None,
        solicitud__espera_a=None,
        accion="rechazar_en_campo",
        antes__in=("aceptada", "en_campo"),
    )
    fechadas = [
        Solicitud(pk=pk, fecha_fin=momento.astimezone(zona).date())
        for pk, momento in rechazos.values_list("solicitud", "momento")
    ]
    Solicitud.objects.bulk_update(fechadas, ["fecha_fin"], batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("atr", "0026_abierta_segun_su_estado")]

    operations = [
        migrations.AddField(
            model_name="solicitud",
            name="fecha_retroactiva",
            field=models.DateField(blank=True, null=True, verbose_name="día anterior desde el que tendrá efecto"),
        ),
        migrations.RunPython(fechar_los_rechazos_en_campo, migrations.RunPython.noop),
    ]
