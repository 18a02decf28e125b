"""Copy to their columns the facts that format 1 kept in `expediente`, or only in the history's text."""

import re
from datetime import date

from django.db import migrations

LOTE = 2000
_FECHA = re.compile(r"(?:Prevista para el|^060 .*?Fecha:) (\d\d)/(\d\d)/(\d{4})")


def _por_lotes(consulta):
    ultimo = 0
    while filas := list(consulta.filter(pk__gt=ultimo).order_by("pk")[:LOTE]):
        ultimo = filas[-1][0]
        yield filas


def _escribir(schema_editor, tabla, columnas, filas):
    asignaciones = ", ".join(f"{columna} = %s" for columna in columnas)
    with schema_editor.connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {tabla} SET {asignaciones} WHERE id = %s", filas)


def _columnas(expediente):
    titular = expediente.get("titular", {})
    return {
        "saliente_id": expediente.get("saliente"),
        "titular_documento": titular.get("documentnum") or expediente.get("documento") or "",
        "titular_tipo_documento": titular.get("documenttype") or "",
        "titular_nacionalidad": titular.get("nationality") or "",
        "espera_a_id": expediente.get("traspaso"),
        "referencia_ajena": expediente.get("referencia_del_cur") or "",
        "espera_obras": bool(expediente.get("esperaba_obras")),
        "alta_tension": bool(expediente.get("alta_tension")),
    }


def copiar(apps, schema_editor):
    solicitudes = apps.get_model("atr", "Solicitud").objects.exclude(fecha_aceptacion=None)
    for filas in _por_lotes(solicitudes.values_list("pk", "expediente")):
        valores = [(*_columnas(expediente).values(), pk) for pk, expediente in filas if expediente]
        _escribir(schema_editor, "atr_solicitud", _columnas({}), valores)

    pasos = ("aceptar", "aceptar_automaticamente", "solicitar", "reprogramar", "comunicar")
    eventos = apps.get_model("atr", "Evento").objects.filter(accion__in=pasos)
    for filas in _por_lotes(eventos.values_list("pk", "detalle")):
        halladas = ((_FECHA.search(detalle), pk) for pk, detalle in filas)
        valores = [(date(int(una[3]), int(una[2]), int(una[1])).isoformat(), pk) for una, pk in halladas if una]
        _escribir(schema_editor, "atr_evento", ["nueva_fecha"], valores)


class Migration(migrations.Migration):
    dependencies = [("atr", "0003_hechos_en_columnas")]

    operations = [migrations.RunPython(copiar, migrations.RunPython.noop)]
