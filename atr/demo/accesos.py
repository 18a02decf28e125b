"""Invented readings of personal data, so that the log's page has something to show."""

from atr.models import Acceso, Solicitud
from atr.privacidad.accesos import diario
from atr.privacidad.accesos.lector import anotar, leyendo
from maestras.herramientas import reloj
from maestras.models import PuntoSuministro


def poner_accesos() -> None:
    for pk, recibida in Solicitud.objects.order_by("-pk").values_list("pk", "recibida_en")[:10]:
        with reloj.puesto_en(recibida), leyendo("contratacion", Acceso.Via.PAGINA, "solicitud"):
            anotar(solicitudes=[pk])
    with leyendo("supervision", Acceso.Via.DESCARGA, "descargas: Puntos"):
        anotar(cups=PuntoSuministro.objects.values_list("cups", flat=True))
    diario.volcar()
