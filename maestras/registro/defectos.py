"""The gas points whose last inspection found critical defects, and that have not been closed since."""

from typing import Any

from django.db.models import BooleanField, Exists, OuterRef, QuerySet
from django.db.models.expressions import RawSQL

from maestras.models import EstadoPunto, Movimiento, PuntoSuministro
from maestras.models.puntos import DEFECTOS_CRITICOS

# A cut for debt resolves nothing: paying it turns the gas back on.
_SIN_CERRAR = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)
# SQLite takes a partial index only for its very condition, with no parameters.
_CRITICOS = RawSQL(f"resultado_inspeccion IN {DEFECTOS_CRITICOS}", (), BooleanField())


def sin_resolver() -> QuerySet[PuntoSuministro]:
    """The oldest inspection first."""
    cerrado = Exists(_cierres(OuterRef("pk"), OuterRef("fecha_inspeccion")))
    return PuntoSuministro.objects.filter(_CRITICOS, ~cerrado, estado__in=_SIN_CERRAR).order_by(
        "fecha_inspeccion", "pk"
    )


def siguen_sin_resolver(punto: PuntoSuministro) -> bool:
    """It makes a query only for the rare point that has such defects."""
    if not (punto.con_defectos_criticos and punto.estado in _SIN_CERRAR):
        return False
    return punto.fecha_inspeccion is None or not _cierres(punto.pk, punto.fecha_inspeccion).exists()


def _cierres(punto: Any, desde: Any) -> QuerySet[Movimiento]:
    return Movimiento.objects.filter(punto=punto, fecha__gte=desde, estado=EstadoPunto.CORTADO)
