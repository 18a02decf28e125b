"""Counting, ordering and loading that never walk a whole table."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F, OrderBy, QuerySet, Value, prefetch_related_objects
from django.db.models.functions import Coalesce

from atr.listados import siguiente_paso
from atr.models import Solicitud
from atr.models.solicitud import ANULACIONES
from atr.servicios.turnos import quien_esta_en
from maestras.herramientas import reloj
from maestras.models import Contrato

POR_PAGINA = 50
MAX_PAGINA = 20_000
# A list stops counting here. One that reaches it is too long to sort by a column without an index.
TOPE = 5000

# Neither `recibida_en` nor a function has an index, so the rows are found first and sorted afterwards.
_ORDENES: dict[str, tuple[Any, ...]] = {
    "vence": (F("vence"),),
    "recibida": (F("recibida_en"),),
    "solicitud": (F("proceso"), F("emisor"), F("referencia")),
    "cups": (Coalesce("cups", Value("")),),
    "agente": (F("agente__codigo"),),
    "estado": (F("estado"),),
    "asignada": (F("asignada__username"),),
}
ORDENES = tuple(_ORDENES)
_DEL_NOMBRE = ("nombre", "apellido1", "apellido2")


def contar(consulta: QuerySet[Any], tope: int = TOPE) -> int:
    """Up to `tope` + 1, which means "more"."""
    return consulta.values("pk")[: tope + 1].count()


def acotar(consulta: QuerySet[Solicitud]) -> tuple[QuerySet[Solicitud], int]:
    """A query over the whole history, with its size as `contar` gives it.

    Finding that few rows match takes a pass over the whole index, which their page must not repeat.
    """
    ids = list(por_recepcion(consulta).values_list("pk", flat=True)[: TOPE + 1])
    return Solicitud.objects.filter(pk__in=ids) if len(ids) <= TOPE // 10 else consulta, len(ids)


def ordenar(consulta: QuerySet[Solicitud], orden: str) -> QuerySet[Solicitud]:
    """`orden` is one of ORDENES, with "-" before it for descending. Requests without a due date go last."""
    inverso = orden.startswith("-")
    columnas = (OrderBy(c, descending=inverso, nulls_last=True) for c in _ORDENES[orden.removeprefix("-")])
    return consulta.order_by(*columnas, "-pk" if inverso else "pk")


def por_recepcion(consulta: QuerySet[Solicitud], *, inverso: bool = True) -> QuerySet[Solicitud]:
    """The one order that an index gives over the whole history."""
    return consulta.order_by("-fecha_recepcion", "-pk") if inverso else consulta.order_by("fecha_recepcion", "pk")


def ligeras(consulta: QuerySet[Solicitud]) -> QuerySet[Solicitud]:
    return consulta.defer("datos", "expediente")


def completar(solicitudes: Sequence[Any]) -> None:
    """Load what a row shows, in a fixed number of queries: `titular`, `la_atiende`, `a_anular` and its next step."""
    prefetch_related_objects(solicitudes, "agente", "asignada")
    anulan = {s.pk: s.vinculada_id for s in solicitudes if s.familia == ANULACIONES}
    objetivos = Solicitud.objects.in_bulk([pk for pk in anulan.values() if pk])
    atendidas = quien_esta_en([s.pk for s in solicitudes])
    for solicitud in solicitudes:
        solicitud.a_anular, solicitud.la_atiende = objetivos.get(anulan.get(solicitud.pk)), atendidas.get(solicitud.pk)
    _nombrar([*solicitudes, *objetivos.values()])
    siguiente_paso.anotar(solicitudes, reloj.hoy())


def _nombrar(solicitudes: Sequence[Any]) -> None:
    """The point's holder, unless the request names someone else, as an alta does."""
    contratos = Contrato.objects.filter(punto__in={s.punto_id for s in solicitudes if s.punto_id}, hasta=None)
    filas = contratos.values_list("punto", "titular_documento", *(f"titular_{parte}" for parte in _DEL_NOMBRE))
    titulares = {punto: (documento, nombre) for punto, documento, *nombre in filas}
    # Someone who comes directly may give no document.
    nombran = (s for s in solicitudes if s.documento or s.agente_id is None)
    de_otros = [s.pk for s in nombran if s.documento != titulares.get(s.punto_id, (None,))[0]]
    datos = dict(Solicitud.objects.filter(pk__in=de_otros).values_list("pk", "datos"))
    for s in solicitudes:
        nombre = s.PEDIDO(datos[s.pk]).nombre if s.pk in datos else ()
        s.titular = " ".join(filter(None, nombre if any(nombre) else titulares.get(s.punto_id, ("", ()))[1]))
