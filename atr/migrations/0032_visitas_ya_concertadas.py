"""Earlier releases kept a visit's day only in the message that told the retailer."""

from datetime import date, timedelta

from django.db import migrations
from django.utils import timezone
from lxml import etree

_MARGEN = timedelta(days=7)
_SIN_VISITA, _APLAZAN = ("051", "060"), ("910", "08")
# Gas's communications that leave a visit as it was, unless they give a day.
_INFORMAN = ("002", "005", "041")


def _ultima_cita(mensajes):
    motivo = fecha = None
    for xml in mensajes:
        raiz = etree.fromstring(bytes(xml))
        suyo = raiz.findtext(".//{*}informationtype") or raiz.findtext(".//{*}Incidencia/{*}CodigoMotivo")
        dia = raiz.findtext(".//{*}interventiondate") or raiz.findtext(".//{*}FechaPrevistaAccion")
        if suyo and (dia or suyo not in _INFORMAN):
            motivo, fecha = suyo, date.fromisoformat(dia) if dia and suyo not in _SIN_VISITA else None
    return motivo, fecha


def concertar(apps, schema_editor):
    Solicitud, Mensaje, Visita = (apps.get_model("atr", nombre) for nombre in ("Solicitud", "Mensaje", "Visita"))
    Solicitud.objects.filter(fecha_visita__isnull=False).update(fecha_visita=None)
    enviados = Mensaje.objects.filter(paso__in=("A25", "03", "06"))
    en_marcha = Solicitud.objects.filter(
        estado__in=("aceptada", "en_campo", "en_incidencia"), abierta=True, fecha_prevista__isnull=False, retenciones=""
    )
    for s in en_marcha.filter(pk__in=enviados.values("solicitud")):
        motivo, fecha = _ultima_cita(enviados.filter(solicitud=s).order_by("pk").values_list("xml", flat=True))
        en_incidencia = s.estado == "en_incidencia"
        if fecha is None or (fecha < timezone.localdate() and not en_incidencia):
            continue
        aplazada = en_incidencia and motivo in _APLAZAN
        Visita.objects.create(solicitud=s, fecha=fecha, a_peticion=aplazada)
        columnas = {"fecha_visita": fecha}
        if aplazada:
            limite = max(s.limite_espera, fecha + _MARGEN)
            s.incidencias.filter(terminada_el=None).update(limite=limite)
            columnas |= {"aplazada_hasta": fecha, "limite_espera": limite}
            columnas |= {"vence": limite} if s.plazo == "incidencia" else {}
        Solicitud.objects.filter(pk=s.pk).update(**columnas)


class Migration(migrations.Migration):
    dependencies = [("atr", "0031_visitas_y_adjuntos")]

    operations = [migrations.RunPython(concertar, migrations.RunPython.noop)]
