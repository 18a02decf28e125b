from django.db import migrations


def quitar_la_lectura(apps, schema_editor):
    """Campo was given every permission to view. Its jobs now come with `trabajar_en_campo`."""
    concedidos = apps.get_model("auth", "Group").permissions.through.objects
    concedidos.filter(
        group__name="Campo",
        permission__codename__startswith="view_",
        permission__content_type__app_label__in=("atr", "maestras", "reclamaciones"),
    ).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("atr", "0019_instalacion_y_silencio"),
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]

    operations = [migrations.RunPython(quitar_la_lectura, migrations.RunPython.noop)]
