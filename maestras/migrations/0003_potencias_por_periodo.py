"""Format 1 kept a contract's powers as one text: "4600 / 5750"."""

from django.db import migrations
from django.utils import timezone


def repartir(apps, schema_editor):
    contratos = apps.get_model("maestras", "Contrato").objects
    for texto in list(contratos.exclude(potencias="").values_list("potencias", flat=True).distinct()):
        partes = [parte.strip().replace(".", "") for parte in texto.split("/")]
        if len(partes) <= 6 and all(parte.isascii() and parte.isdigit() and len(parte) < 15 for parte in partes):
            columnas = {f"potencia_p{periodo}": int(parte) for periodo, parte in enumerate(partes, 1)}
            contratos.filter(potencias=texto).update(**columnas, potencias="")


def conservar_las_ilegibles(apps, schema_editor):
    """The admin took any text. What cannot be read as watts stays, and shows in the point's log of changes."""
    cambios = apps.get_model("maestras", "CambioMaestro").objects
    ilegibles = apps.get_model("maestras", "Contrato").objects.exclude(potencias="")
    for cups, texto in ilegibles.values_list("punto__cups", "potencias"):
        cambios.create(
            momento=timezone.now(),
            actor="Relevo",
            tabla="punto de suministro",
            clave=cups,
            operacion="modificación",
            cambios={"potencias": [texto, None]},
        )


class Migration(migrations.Migration):
    dependencies = [("maestras", "0002_registro_completo")]

    operations = [migrations.RunPython(repartir), migrations.RunPython(conservar_las_ilegibles)]
