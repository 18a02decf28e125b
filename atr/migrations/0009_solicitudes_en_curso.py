"""Give the requests that format 1 left in progress the facts on which the safeguards rest."""

from django.db import migrations
from django.db.models import Exists, F, OuterRef, Subquery

POR_PAGO = ("A10002", "A10023")
POR_SEGURIDAD = ("A10001", "A10006", "A10008", "A10013", "A10015", "A10016", "A10017", "A10018", "A10030", "A20002")
AVISO_ANTERIOR = "Ha llegado una reapertura por pago de la deuda: confirme que el corte sigue procediendo."
AVISO_DE_PAGO = "La deuda se ha pagado, y este suministro ya no se puede cortar por ella: rechace la solicitud."
# Scripts written for format 1 activate these.
MANUALES = ["A13_50", "A1_42"]


def completar(apps, schema_editor):
    apps.get_model("maestras", "Distribuidora").objects.update(activacion_manual=MANUALES)
    solicitudes = apps.get_model("atr", "Solicitud").objects
    solicitudes.filter(estado="activada").update(intervenida=True)
    en_marcha = solicitudes.filter(abierta=True).exclude(estado="recibida")
    en_marcha.filter(proceso__in=MANUALES).update(espera="manual")
    en_marcha.filter(proceso__in=MANUALES, estado="aceptada").update(intentar_el=F("fecha_prevista"))

    # The date that the rules gave it, whatever staff typed afterwards.
    fijadas = apps.get_model("atr", "Evento").objects.filter(solicitud=OuterRef("pk"), nueva_fecha__isnull=False)
    minima = fijadas.exclude(accion="comunicar").order_by("-pk").values("nueva_fecha")[:1]
    en_marcha.filter(adelantable=False).update(fecha_minima=Subquery(minima))

    puntos = apps.get_model("maestras", "PuntoSuministro").objects.filter(pk=OuterRef("punto_id"))
    fin_de_obras = puntos.filter(estado__in=("scr", "glp")).values("fecha_fin_infraestructura")
    en_marcha.filter(proceso="A1_38").update(obras_hasta=Subquery(fin_de_obras))
    en_marcha.filter(Exists(puntos.filter(estado="suspendido_impago")), proceso="A1_42").update(reconecta=True)
    en_marcha.filter(proceso="A1_44", tipo__in=POR_PAGO + POR_SEGURIDAD).update(reconecta=True)
    # The only flag of a transfer was the CUR's refusal.
    en_marcha.filter(proceso="A13_50", aviso__gt="").update(motivo="?")

    pagos = solicitudes.filter(proceso="A1_44", tipo__in=POR_PAGO, cups=OuterRef("cups"), pk__gt=OuterRef("pk"))
    pagos = pagos.exclude(fecha_aceptacion=None).exclude(estado="anulada")
    for proceso, tipo in (("A1_44", "A10011"), ("A1_04", "02")):
        pagadas = solicitudes.filter(Exists(pagos), abierta=True, proceso=proceso, tipo=tipo)
        for pk, aviso in list(pagadas.values_list("pk", "aviso")):
            avisos = [uno for uno in aviso.splitlines() if uno != AVISO_ANTERIOR]
            solicitudes.filter(pk=pk).update(pagada=True, aviso="\n".join([*avisos, AVISO_DE_PAGO]))


class Migration(migrations.Migration):
    dependencies = [("atr", "0008_activacion_sin_personal"), ("maestras", "0002_registro_completo")]

    operations = [migrations.RunPython(completar, migrations.RunPython.noop)]
