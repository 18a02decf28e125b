from django.db import migrations

# Flags that became the guard which they repeated, so that it drops them when their cause goes.
NUEVOS = {
    "ahora_protegido": "sigue_sin_ser_esencial",
    "baja_ya_en_los_partes": "sin_desconectar",
    "cese_ya_en_los_partes": "sin_desconectar",
    "contrato_terminado": "contrato_sin_terminar",
    "corte_ya_en_los_partes": "sin_desconectar",
    "cuadrilla_cortando": "sin_desconectar",
    "cuadrilla_dando_de_baja": "sin_desconectar",
    "deuda_pagada": "sin_pagar",
    "no_contratable": "contratable",
}


def renombrar(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects.using(schema_editor.connection.alias)
    for pk, codigos in list(solicitudes.filter(aviso__gt="").values_list("pk", "codigos_de_aviso")):
        if (nuevos := " ".join(NUEVOS.get(codigo, codigo) for codigo in codigos.split())) != codigos:
            solicitudes.filter(pk=pk).update(codigos_de_aviso=nuevos)


class Migration(migrations.Migration):
    dependencies = [("atr", "0029_visita_concertada")]

    operations = [migrations.RunPython(renombrar, migrations.RunPython.noop)]
