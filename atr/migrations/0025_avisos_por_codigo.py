"""Give each stored flag its code, and move into columns what the database must now check."""

import zlib

from django.db import migrations

# By the CRC-32 of the sentence that earlier releases stored. One that names a fact stays until the request moves on.
CODIGOS = {
    0xD9B3D578: "acuerdo_de_reparto",
    0xA6C61D84: "ahora_protegido",
    0xED0C7205: "antigua",
    0xC9761728: "anulada_antes",
    0x43A8FF2A: "baja_ya_en_los_partes",
    0xE814440A: "bono_no_asumido",
    0x151C2BA5: "cambio_de_dia",
    0x83984087: "con_bono_social",
    0xF85D9C42: "contrato_terminado",
    0x54F09A73: "corte_ya_en_los_partes",
    0x26B143EE: "cuadrilla_cortando",
    0x6C09DE91: "cuadrilla_dando_de_baja",
    0xAAAFDDC0: "cuadrilla_en_la_baja",
    0xC6CDC697: "datos_del_autoconsumo",
    0xEF928E79: "deja_de_ser_esencial",
    0xB2EDFA35: "deuda_pagada",
    0xC3359963: "direccion_por_corregir",
    0xCEC8219A: "esencial_rechazado",
    0x9BD48EC8: "generador_incompleto",
    0xCA1D20CE: "hidrogeno",
    0x41EEAD65: "impago_no_asumido",
    0xCD73902E: "minimo_vital",
    0x7B33D71E: "no_contratable",
    0x337F607A: "obras_sin_fecha",
    0xBA6255F3: "otra_modalidad",
    0xB0214FE5: "otra_tension",
    0x31F91148: "otro_autoconsumo",
    0x090B0312: "pagada_con_orden_de_corte",
    0xD82B74EC: "pagada_en_campo",
    0x5673F8FE: "paralizada_en_campo",
    0xFAD614FE: "punto_cortado",
    0xD84CCF04: "rechazado_sin_impago",
    0x3DF1A97D: "sin_identificar",
    0xDB66887C: "subsanada_y_caducada",
    0x3DD31BCD: "tecnica_sin_decirlo",
    0xDB6EE630: "ya_no_suspendido",
}
ANULACIONES = ("A1_03", "A1_46", "A3_06", "B1_03", "C1_08", "C2_08", "M1_06", "R1_08")


def codigos_de(solicitud):
    retenciones = iter(solicitud.retenciones.split())
    for numero, texto in enumerate(solicitud.aviso.splitlines(), 1):
        if texto.startswith("Retenida: "):
            yield next(retenciones, f"anterior_{numero}")
        elif texto.startswith("No se sabe cuál es el comercializador de último recurso"):
            yield "sin_ultimo_recurso"
        else:
            yield CODIGOS.get(zlib.crc32(texto.encode()), f"anterior_{numero}")


def completar(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects.using(schema_editor.connection.alias)
    for solicitud in list(solicitudes.filter(aviso__gt="").only("aviso", "retenciones")):
        solicitudes.filter(pk=solicitud.pk).update(codigos_de_aviso=" ".join(codigos_de(solicitud)))
    solicitudes.filter(expediente__has_key="con_campo").update(con_campo=True)
    solicitudes.filter(proceso__in=ANULACIONES).update(familia="anula")
    solicitudes.filter(proceso="W1").update(familia="lectura")


class Migration(migrations.Migration):
    dependencies = [("atr", "0024_procesos_en_tablas")]

    operations = [migrations.RunPython(completar)]
