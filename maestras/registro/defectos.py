"""The gas points with defects outstanding, as `hallazgos.pendientes` tells them for one point."""

from typing import Any

from django.db.models import BooleanField, Exists, OuterRef, QuerySet
from django.db.models.expressions import RawSQL

from maestras.models import EstadoPunto, Hallazgo, Movimiento, PuntoSuministro
from maestras.models.puntos import CON_DEFECTOS, DEFECTOS_CRITICOS
from maestras.registro import hallazgos

# A cut for debt makes nothing safe: paying it turns the gas back on.
_SIN_CERRAR = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)


def con_pendientes() -> QuerySet[PuntoSuministro]:
    return _puntos(_con_resultado(CON_DEFECTOS), Hallazgo.objects.filter(resuelto_el=None)).order_by("pk")


def sin_resolver() -> QuerySet[PuntoSuministro]:
    """Those with critical ones that have not been closed since. The oldest inspection first."""
    de_inspecciones = _con_resultado(DEFECTOS_CRITICOS).exclude(
        Exists(_cierres(OuterRef("pk"), OuterRef("fecha_inspeccion")))
    )
    anotados = Hallazgo.objects.filter(resuelto_el=None, critico=True).exclude(
        Exists(_cierres(OuterRef("punto"), OuterRef("fecha")))
    )
    return _puntos(de_inspecciones, anotados).filter(estado__in=_SIN_CERRAR).order_by("fecha_inspeccion", "pk")


def criticos_sin_cerrar(punto: PuntoSuministro) -> list[Hallazgo]:
    """It makes a query of its own only for the rare point that has such defects."""
    criticos = hallazgos.criticos(punto) if punto.estado in _SIN_CERRAR else []
    return [uno for uno in criticos if uno.fecha is None or not _cierres(punto.pk, uno.fecha).exists()]


def _con_resultado(resultados: tuple[str, ...]) -> QuerySet[PuntoSuministro]:
    # SQLite takes a partial index only for its very condition, with no parameters.
    con_ese = RawSQL(f"resultado_inspeccion IN {resultados}", (), BooleanField())
    subsanados = Hallazgo.objects.filter(punto=OuterRef("pk"), de_la_ultima_inspeccion=True)
    return PuntoSuministro.objects.filter(con_ese, ~Exists(subsanados))


def _puntos(de_inspecciones: QuerySet[PuntoSuministro], anotados: QuerySet[Hallazgo]) -> QuerySet[PuntoSuministro]:
    """With OR in place of the union, both databases would read every point."""
    return PuntoSuministro.objects.filter(pk__in=de_inspecciones.values("pk").union(anotados.values("punto"), all=True))


def _cierres(punto: Any, desde: Any) -> QuerySet[Movimiento]:
    return Movimiento.objects.filter(punto=punto, fecha__gte=desde, estado=EstadoPunto.CORTADO)
