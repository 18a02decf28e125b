"""The day's activations: their readings in one grid, or from a spreadsheet."""

import re
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from atr.listados import colas, exportacion, paginacion
from atr.listados.partes import direccion_completa
from atr.models import Solicitud
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.servicios import sobre_seleccion
from atr.servicios.moldes import ACTIVAR, MATICES
from atr.servicios.sobre_seleccion import Desenlace, Encargo
from atr.web import rejilla
from atr.web.acceso import descarga_pedida, requiere
from atr.web.comun import exportar, jornada_de, pagina_de, sin_exportar
from atr.web.filtros import FiltroDeTrabajo
from atr.web.seleccion import elegidas, mostrar_desenlaces
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import texto_limpio
from maestras.models import Sector


@requiere(o_de_campo=True)
def activaciones(request: HttpRequest) -> HttpResponseBase:
    jornada = jornada_de(request)
    ids = [pk for pk in request.GET.getlist("id") if re.fullmatch("[0-9]{1,18}", pk)][: paginacion.POR_PAGINA]
    candidatas = Solicitud.objects.filter(pk__in=ids) if ids else colas.en_cola(ACTIVAR, jornada)
    filtro = FiltroDeTrabajo(request.GET, candidatas, jornada)
    consulta: QuerySet[Any] = paginacion.ordenar(filtro.resultado, "vence")
    if formato := descarga_pedida(request):
        try:
            plantilla = exportacion.plantilla_de_lecturas(consulta[: sobre_seleccion.MAX_FILAS], direccion_completa)
            return exportar(formato, [plantilla], "lecturas")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    desenlaces = _activar(request) if request.method == "POST" else []
    errores = {desenlace.solicitud: desenlace.error for desenlace in desenlaces if desenlace.error}
    if hechas := [str(desenlace.solicitud) for desenlace in desenlaces if not desenlace.error]:
        messages.success(request, f"Activada{'s' if len(hechas) > 1 else ''}: {', '.join(hechas)}.")
    if hechas and not errores:
        return redirect(reverse("activaciones") if len(ids) == len(hechas) else request.get_full_path())
    pagina = pagina_de(request, consulta)
    filas = list(rejilla.filas(list(pagina), request, errores))
    contexto = {
        "filtro": filtro,
        "pagina": pagina,
        "filas": filas,
        # Each sector has its own columns.
        "tablas": [
            (sector, suyas) for sector in Sector if (suyas := [f for f in filas if sector == f.solicitud.SECTOR])
        ],
        "total": len(filas) if ids else consulta.count(),
        "es_seleccion": bool(ids),
        "por_corregir": sum(bool(fila.error) for fila in filas),
        # Those that have left the grid, as when a colleague got there first.
        "otros_errores": [error for s, error in errores.items() if all(fila.solicitud != s for fila in filas)],
        "hoy": jornada.hoy,
        "calendario": jornada.calendario,
        "activa": request.user.has_perm(permisos.ACTIVAR),
    }
    return render(request, "trabajo/activaciones.html", contexto)


def _activar(request: HttpRequest) -> list[Desenlace]:
    """The rows that were filled in or ticked."""
    if not request.user.has_perm(permisos.ACTIVAR):
        raise PermissionDenied
    encargos = []
    for solicitud, version in elegidas(request).items():
        valores = rejilla.tecleado(request, solicitud)
        marca = valores.pop("hecha", "")
        if marca or any(texto_limpio(valor) for campo, valor in valores.items() if campo not in MATICES):
            encargos.append(Encargo(solicitud, version, valores, "" if marca == rejilla.SIN_PROPUESTA else marca))
    if not encargos:
        messages.error(request, "No se ha activado ninguna: anote una lectura, o marque la casilla de una fila.")
    return list(sobre_seleccion.ejecutar(ACTIVAR, encargos, actor=Actor.de(request.user)))


@require_POST
@requiere(permisos.ACTIVAR)
def subir_lecturas(request: HttpRequest) -> HttpResponse:
    hoja: Any = request.FILES.get("hoja")
    try:
        if hoja is None:
            raise ErrorDeNegocio("Elija la hoja con las lecturas.")
        tramitada = sobre_seleccion.activar_desde_hoja(hoja.file, hoja.name, actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return redirect("activaciones")
    avisos = []
    if tramitada.en_blanco:
        avisos.append(f"Filas sin rellenar, que se dejan como estaban: {tramitada.en_blanco}.")
    if lineas := ", ".join(map(str, tramitada.con_hora_de_mas)):
        avisos.append(f"Líneas cuya hora no se ha usado, porque su mensaje no la lleva: {lineas}.")
    if ajenas := [columna for columna in tramitada.desconocidas if columna not in exportacion.PARA_ORIENTARSE]:
        avisos.append(f"Columnas desconocidas, que no se han leído: {', '.join(f'«{c}»' for c in ajenas)}.")
    return mostrar_desenlaces(
        request, f"Activar desde {hoja.name}", tramitada.desenlaces, reverse("activaciones"), avisos
    )
