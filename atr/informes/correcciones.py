"""What has been recorded since a report's day about what had happened by then."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from django.db import connection, transaction
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from atr.informes.definicion import Apartado, Criterio, Detras
from atr.models import Foto
from atr.models.fotos import Veredicto, del_dia
from maestras.herramientas import reloj

TITULO = "Correcciones posteriores"
NOTA = "Se han anotado después del día del informe. No cambian sus cifras, ni van en su libro de Excel."


def _cambiado(columna: str) -> Q:
    return Q(**{f"{columna}__lt": F(f"solicitud__{columna}")}) | Q(**{f"{columna}__gt": F(f"solicitud__{columna}")})


def _entregado_tarde(veredicto: str, limite: str, entrega: str) -> Q:
    return Q(**{veredicto: Veredicto.EN_PLAZO.value, f"{limite}__lt": F(f"solicitud__{entrega}")})


def _clases(al: date) -> dict[str, Q]:
    """Each compares the photo of that day with the request as it is now."""
    de_entonces = Q(desde__lte=al)
    ya_estaba = Exists(Foto.objects.filter(solicitud=OuterRef("solicitud"), desde__lte=al))
    deshecha = Q(fecha_fin__isnull=False, solicitud__fecha_fin=None)
    return {
        "Recibida hasta ese día, pero registrada después": Q(hasta=None) & Q(~ya_estaba),
        "Activada con fecha de hasta ese día, pero anotada después": de_entonces
        & Q(fecha_fin=None, solicitud__fecha_fin__lte=al),
        "Su fecha de activación se ha rectificado o deshecho": de_entonces & (_cambiado("fecha_fin") | deshecha),
        "Ha cambiado de subtipo": de_entonces & _cambiado("tipo"),
        "Se ha movido uno de sus límites": de_entonces & (_cambiado("limite_respuesta") | _cambiado("limite_fin")),
        "Contaba como en plazo, pero su mensaje se entregó tarde": de_entonces
        & (
            _entregado_tarde("de_respuesta", "limite_respuesta", "respuesta_entregada_el")
            | _entregado_tarde("de_fin", "limite_fin", "fin_entregado_el")
            | _entregado_tarde("de_envio", "limite_notificacion", "envio_entregado_el")
        ),
    }


def _con_cambios(cuales: Q, al: date) -> QuerySet[Foto]:
    """Of each request that has changed since, its photo of that day and its latest."""
    return Foto.objects.filter(cuales, (del_dia(al) & Q(hasta__isnull=False)) | Q(hasta=None, desde__gt=al))


def correcciones(criterio: Criterio, cuales: Q | None = None) -> list[Apartado]:
    """Of the period's requests, by default. Nothing if there is none."""
    fotos = _con_cambios(criterio.recibidas() if cuales is None else cuales, criterio.al)
    return contar(criterio, Detras(fotos, _clases(criterio.al), {"Solicitudes": Q()}))


@contextmanager
def _fila_a_fila() -> Iterator[None]:
    """Few requests change after a day. PostgreSQL expects many, and would read them all to join them."""
    if connection.vendor != "postgresql":
        yield
        return
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true)")
        yield


def contar(criterio: Criterio, detras: Detras) -> list[Apartado]:
    """Each of its rows is a kind of correction, and its one column says what is counted."""
    if criterio.al >= reloj.hoy() or not criterio.pide("correcciones"):
        return []
    cuentas = {f"n{n}": Count(detras.hacia, filter=clase or None) for n, clase in enumerate(detras.filas.values())}
    with _fila_a_fila():
        halladas = detras.consulta.aggregate(**cuentas)
    filas = [(rotulo, halladas[n]) for rotulo, n in zip(detras.filas, cuentas, strict=True) if halladas[n]]
    columnas = ("Corrección", *detras.columnas)
    series = {columnas[1]: "aviso"}
    suyo = Apartado("correcciones", TITULO, NOTA, columnas, filas, series, detras=detras, posterior=True)
    return [suyo] if filas else []


def de_cada_una(ids: Collection[int], al: date) -> dict[int, list[str]]:
    suyas: dict[int, list[str]] = {pk: [] for pk in ids}
    if al < reloj.hoy():
        fotos = _con_cambios(Q(solicitud__in=ids, fecha_recepcion__lte=al), al)
        for rotulo, clase in _clases(al).items():
            for pk in fotos.filter(clase).values_list("solicitud", flat=True):
                suyas[pk].append(rotulo)
    return suyas
