"""Download the register and its movements."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from atr.nucleo import permisos
from atr.web.acceso import requiere
from atr.web.comun import exportar, sin_exportar
from maestras.exportacion.movimientos import hoja_de_movimientos, numero_de_movimiento
from maestras.exportacion.puntos import hoja_de_puntos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Movimiento, PuntoSuministro

# A workbook is built before its first byte is sent, and a proxy waits about a minute. A CSV has no limit.
MAX_FILAS_EN_XLSX = 20_000


@requiere(permisos.EXPORTAR)
@require_safe
def descargas(request: HttpRequest) -> HttpResponseBase:
    if formato := request.GET.get("exportar"):
        try:
            return _descargar(request, formato)
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    contexto = {"ultimo": Movimiento.objects.order_by("pk").last(), "max_filas": MAX_FILAS_EN_XLSX}
    return render(request, "buzon/descargas.html", contexto)


def _descargar(request: HttpRequest, formato: str) -> HttpResponseBase:
    desde = numero_de_movimiento(request.GET.get("desde") or "0")
    tabla = "movimientos" if request.GET.get("tabla") == "movimientos" else "puntos"
    filas = Movimiento.objects.filter(pk__gt=desde) if tabla == "movimientos" else PuntoSuministro.objects.all()
    exigir_que_quepan_en_la_descarga(formato, filas)
    hoja = hoja_de_movimientos(formato, desde) if tabla == "movimientos" else hoja_de_puntos(formato)
    return exportar(formato, [hoja], tabla)


def exigir_que_quepan_en_la_descarga(formato: str, filas: QuerySet[Any]) -> None:
    if formato == "xlsx" and filas.values("pk")[MAX_FILAS_EN_XLSX:].exists():
        raise ErrorDeNegocio(f"Son más de {MAX_FILAS_EN_XLSX} filas: descárguelas en CSV.")
