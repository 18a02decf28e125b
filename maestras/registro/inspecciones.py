"""The gas points whose periodic inspection is due (RD 919/2006, ITC-ICG 07), and the towns that have gas."""

from collections import defaultdict
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db import connection
from django.db.models import BooleanField, Q, QuerySet
from django.db.models.expressions import RawSQL

from maestras.models import PuntoSuministro
from maestras.models.direcciones import municipio_del_ine
from maestras.models.puntos import INSPECCIONADO_EL, SIN_INSPECCION

# SQLite takes a partial index only for its very condition, with no parameters.
_DE_GAS = RawSQL("sector = 'gas'", (), BooleanField())
_EN_SERVICIO = RawSQL("estado = 'en_servicio'", (), BooleanField())
# DISTINCT would read every point. This steps through the index, from each value to the next.
_DE_LOS_PUNTOS = "FROM maestras_puntosuministro WHERE sector = 'gas'"
_MUNICIPIOS = f"""
WITH RECURSIVE provincias (p) AS (
    SELECT MIN(provincia) {_DE_LOS_PUNTOS}
    UNION ALL SELECT (SELECT MIN(provincia) {_DE_LOS_PUNTOS} AND provincia > p) FROM provincias WHERE p IS NOT NULL
), municipios (p, m) AS (
    SELECT p, (SELECT MIN(municipio) {_DE_LOS_PUNTOS} AND provincia = p) FROM provincias
    UNION ALL SELECT p, (SELECT MIN(municipio) {_DE_LOS_PUNTOS} AND provincia = p AND municipio > m)
    FROM municipios WHERE m IS NOT NULL
)
SELECT p, m FROM municipios WHERE m IS NOT NULL
"""


def vence(fecha: date | None, resultado: str, anos: int) -> date | None:
    """None if no inspection is known. A failed visit is none."""
    return None if fecha is None or resultado in SIN_INSPECCION else fecha + relativedelta(years=anos)


def por_inspeccionar(hasta: date, anos: int) -> QuerySet[PuntoSuministro]:
    """Those in service that are due by that day: first those with no known inspection, and then the oldest."""
    ultima = hasta - relativedelta(years=anos)
    # One of 29 February is due on the 28th.
    if vence(siguiente := ultima + timedelta(days=1), "", anos) == hasta:
        ultima = siguiente
    puntos = PuntoSuministro.objects.alias(inspeccionado_el=INSPECCIONADO_EL).filter(_DE_GAS, _EN_SERVICIO)
    return puntos.filter(inspeccionado_el__lte=ultima).order_by("inspeccionado_el", "pk")


def municipios_con_gas() -> dict[str, Q]:
    """By INE's five digits, the condition for each one's points, however their code was written."""
    municipios: dict[str, Q] = defaultdict(Q)
    with connection.cursor() as cursor:
        cursor.execute(_MUNICIPIOS)
        for provincia, municipio in cursor.fetchall():
            if codigo := municipio_del_ine(provincia, municipio):
                municipios[codigo] |= Q(provincia=provincia, municipio=municipio)
    return dict(municipios)
