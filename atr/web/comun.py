"""What the work pages share: the day, the page number, the way back, and downloads."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from django.contrib import messages
from django.core.paginator import InvalidPage, Page
from django.http import FileResponse, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django_tables2 import LazyPaginator

from atr.listados import paginacion
from atr.listados.colas import Jornada
from atr.nucleo.permisos import Actor
from atr.servicios.reparto import a_su_alcance
from atr.web.acceso import a_su_vista
from maestras.herramientas.errores import ErrorDeNegocio, causa_del_sistema
from maestras.herramientas.hojas import escritor
from maestras.herramientas.hojas.escritor import Hoja
from maestras.tablas.calendario import Calendario
from maestras.tablas.sectores import sectores_de

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def jornada_de(request: HttpRequest) -> Jornada:
    hoy, alcance = timezone.localdate(), a_su_alcance(Actor.de(request.user))
    return Jornada(hoy, Calendario.cargar(), request.user.pk, sectores_de(request), a_su_vista(request), alcance)


def pagina_de(request: HttpRequest, filas: Any) -> Page:
    """It counts no rows. A page past the end, as after working off the last one, gives the first."""
    paginador = LazyPaginator(filas, paginacion.POR_PAGINA)
    try:
        return paginador.page(min(int(request.GET.get("pagina", 1)), paginacion.MAX_PAGINA))
    except (ValueError, InvalidPage):
        return paginador.page(1)


def vuelta(request: HttpRequest, ruta: str) -> str:
    """Where the form asked to return, if it is a page of ours, or else the route named."""
    destino = request.POST.get("next") or request.GET.get("next", "")
    return destino if es_propia(destino) else reverse(ruta)


def es_propia(url: str) -> bool:
    return url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None)


def adjunto(escribir: Callable[[IO[bytes]], object], nombre: str, tipo: str) -> FileResponse:
    """Built on disk, so that its size costs no memory."""
    try:
        with ExitStack() as si_falla:
            temporal = si_falla.enter_context(TemporaryFile())
            escribir(temporal)
            temporal.seek(0)
            # From here on, the response closes it.
            si_falla.pop_all()
    except OSError as error:
        raise ErrorDeNegocio(f"No se ha podido preparar la descarga. {causa_del_sistema(error)}") from None
    return FileResponse(temporal, as_attachment=True, filename=nombre, content_type=tipo)


def exportar(formato: str, contenido: Sequence[Hoja], nombre: str) -> HttpResponseBase:
    """A CSV takes only the first sheet."""
    nombre = f"{nombre}-{timezone.localdate():%Y%m%d}.{formato}"
    if formato == "xlsx":
        return adjunto(partial(escritor.como_xlsx, contenido), nombre, XLSX)
    if formato != "csv":
        raise ErrorDeNegocio("Solo se puede exportar a XLSX o a CSV.")
    return StreamingHttpResponse(
        escritor.como_csv(contenido[0], timezone.get_current_timezone()),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, nombre)},
    )


def sin_exportar(request: HttpRequest, error: ErrorDeNegocio) -> HttpResponseBase:
    """Back to the list, saying why there is no download."""
    messages.error(request, str(error))
    filtros = request.GET.copy()
    del filtros["exportar"]
    return redirect(f"{request.path}?{filtros.urlencode()}")
