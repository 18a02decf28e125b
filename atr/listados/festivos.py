"""What `diagnosticar` says about the holidays."""

from collections.abc import Iterator

from django.db.models import Q

from atr.models import Solicitud
from maestras.herramientas import reloj
from maestras.models import Distribuidora, Festivo
from maestras.models.agentes import COMUNIDADES
from maestras.tablas.festivos import FestivosDelAno, comunidades_en_uso

# The BOE publishes next year's in October.
NOVIEMBRE = 11


def revisar_festivos() -> Iterator[tuple[str, bool]]:
    """Each finding, and whether it is a problem."""
    hoy, comunidades = reloj.hoy(), comunidades_en_uso(Distribuidora.actual())
    for ano in range(hoy.year, hoy.year + 1 + (hoy.month >= NOVIEMBRE)):
        tabla = FestivosDelAno(ano)
        for comunidad in comunidades:
            cuales = f"Los oficiales de {ano} en {COMUNIDADES[comunidad]}"
            if not tabla.tiene(comunidad):
                yield f"{cuales} no están cargados: avise a quien administra Relevo (orden «preparar»).", True
            elif tabla.es_estimado(comunidad):
                yield f"{cuales} son una estimación: cargue los del BOE, o confírmelos en los datos maestros.", True
        if not Festivo.objects.filter(fecha__year=ano, comunidad="").exists():
            yield f"No hay festivos locales de {ano}, y sin ellos se retienen los cortes: cárguelos.", False
    por_festivos = Q(retenciones__contains="sin_locales:") | Q(retenciones__contains="oficiales_estimados:")
    if retenidos := Solicitud.objects.filter(por_festivos, retenciones__gt="").count():
        yield f"Cortes retenidos porque no se conocen sus festivos: {retenidos}. Están en «Requieren atención».", True
