"""Fill the new columns from what format 1 kept in keys, in `expediente`, or only in the order of its rows."""

from datetime import timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db import migrations
from django.db.models import F

LOTE = 2000


def copiar_codigos(apps, schema_editor):
    for modelo in ("TipoReclamacion", "Subtipo", "DetalleResolucion"):
        apps.get_model("reclamaciones", modelo).todos.update(codigo=F("clave"))


def copiar_expedientes(apps, schema_editor):
    Solicitud, Resolucion = apps.get_model("atr", "Solicitud"), apps.get_model("reclamaciones", "Resolucion")
    pendientes = apps.get_model("reclamaciones", "AccionPendiente").objects.filter(completada_el=None)
    Solicitud.objects.filter(pk__in=pendientes.values("solicitud")).update(trabajos_iniciados=True)
    cerradas = Solicitud.objects.filter(proceso="A1_48", estado="cerrada").order_by("pk")
    ultima = 0
    while filas := list(cerradas.filter(pk__gt=ultima).values_list("pk", "expediente")[:LOTE]):
        ultima = filas[-1][0]
        Resolucion.objects.bulk_create(
            Resolucion(solicitud_id=pk, **_resolucion(**expediente["resolucion"]))
            for pk, expediente in filas
            if "resolucion" in expediente
        )


def _resolucion(texto, detalle, importe):
    codigo, _, nombre = detalle.partition(" · ")
    return {
        "texto": texto,
        "detalle": codigo,
        "nombre_del_detalle": nombre,
        "importe": Decimal(importe) if importe else None,
    }


def completar_comunicaciones(apps, schema_editor):
    Comunicacion = apps.get_model("reclamaciones", "Comunicacion")
    for codigo, tipo in apps.get_model("reclamaciones", "Subtipo").todos.values_list("codigo", "tipo"):
        Comunicacion.objects.filter(subtipo=codigo).update(tipo=tipo)
    # Staff may have moved the subtype to another type since: the claim keeps the one that was sent.
    vigentes = Comunicacion.objects.filter(clase="01", subtipo=F("solicitud__tipo"))
    for pk, tipo, expediente in list(vigentes.values_list("pk", "tipo", "solicitud__expediente")):
        if expediente.get("claimtype", tipo) != tipo:
            Comunicacion.objects.filter(pk=pk).update(tipo=expediente["claimtype"])

    canarias = apps.get_model("maestras", "Distribuidora").objects.filter(comunidad="CN").exists()
    zona = ZoneInfo("Atlantic/Canary" if canarias else "Europe/Madrid")
    # Only a claim in progress reads these.
    for peticion in Comunicacion.objects.filter(limite__isnull=False, solicitud__abierta=True):
        reclamacion = peticion.solicitud
        peticion.seguimientos_previos = reclamacion.seguimientos.filter(recibido_en__lt=peticion.momento).count()
        mensaje = reclamacion.mensajes.filter(esquema="A2548").order_by("pk")[peticion.numero - 1 :].first()
        if mensaje and mensaje.enviado_en:
            peticion.enviada_el = mensaje.enviado_en.astimezone(zona).date()
        if peticion.enviada_el and not peticion.respondida_el:
            reclamacion.limite_espera = peticion.limite = max(peticion.limite, peticion.enviada_el + timedelta(days=20))
            reclamacion.save(update_fields=["limite_espera"])
        peticion.save()


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0003_hechos_en_columnas"), ("maestras", "0001_initial")]

    operations = [
        migrations.RunPython(paso, migrations.RunPython.noop)
        for paso in (copiar_codigos, copiar_expedientes, completar_comunicaciones)
    ]
