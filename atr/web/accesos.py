"""The log of readings of personal data: the middleware that feeds it, and the supervisors' page."""

import re
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import Resolver404, resolve, reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from atr.models import Acceso
from atr.nucleo import permisos
from atr.privacidad.accesos import consultas, diario
from atr.privacidad.accesos.lector import leyendo
from atr.templatetags.trabajo import cifra
from atr.web.acceso import requiere
from atr.web.filtros import Dia, Filtro, Texto
from atr.web.intermedios import Siguiente
from atr.web.tablas import Momento, PorIds, Tabla, calculada
from maestras.herramientas.valores import clave_de_cups

# A row may show a name beside a mere link to its request.
_ENLACE = re.compile(r"/solicitudes/([0-9]{1,18})/")


def con_registro_de_accesos(siguiente: Siguiente) -> Siguiente:
    """Log every point and request that a page names, so that no view can forget to."""

    def atender(request: HttpRequest) -> HttpResponse:
        try:
            ruta = resolve(request.path_info)
        except Resolver404:
            return siguiente(request)
        # The log's own page shows nothing of a holder.
        if not request.user.is_authenticated or ruta.func is accesos:
            return siguiente(request)
        via = Acceso.Via.ADMINISTRACION if ruta.app_name == "admin" else Acceso.Via.PAGINA
        de_admin = getattr(ruta.func, "model_admin", None)
        que = str(de_admin.opts.verbose_name_plural) if de_admin else (ruta.url_name or "").replace("_", " ")
        with leyendo(
            request.user.get_username(), Acceso.Via.DESCARGA if "exportar" in request.GET else via, que
        ) as uno:
            respuesta = siguiente(request)
            if respuesta.streaming:
                uno.via = Acceso.Via.DESCARGA
            elif respuesta.status_code == 200:
                uno.mirar(texto := f"{request.path} {respuesta.content.decode(errors='replace')}")
                uno.solicitudes.update(map(int, _ENLACE.findall(texto)))
        return respuesta

    return atender


class FiltroDeAccesos(Filtro):
    cups = Texto(label="CUPS", method="_del_punto", max_length=40)
    quien = Texto("quien", "icontains", label="Usuario", max_length=170)
    desde = Dia("momento", "gte", label="Desde")
    hasta = Dia("momento", "lt", label="Hasta")

    def _del_punto(self, consulta: QuerySet[Acceso], nombre: str, valor: str) -> QuerySet[Acceso]:
        return consulta & consultas.accesos_a([clave_de_cups(valor)]).order_by()


class TablaDeAccesos(Tabla):
    momento = Momento("Cuándo")
    quien = tables.Column("Quién", attrs={"td": {"class": "texto-libre"}})
    que = tables.Column("Qué", attrs={"td": {"class": "texto-libre"}})
    puntos = calculada("Puntos")

    def render_que(self, record: Acceso) -> str:
        return format_html(
            '{} <span class="d-block small tenue">{}</span>', capfirst(record.que), record.get_via_display()
        )

    def render_puntos(self, record: Any) -> str:
        if record.cups:
            return format_html('<a class="codigo" href="{}?cups={}">{}</a>', reverse("accesos"), *[record.cups] * 2)
        return f"{cifra(record.puntos)} puntos" if record.puntos else "Solicitud sin CUPS"


def _cargar(ids: list[int]) -> dict[int, Any]:
    filas = Acceso.objects.in_bulk(ids)
    consultas.contar_sus_puntos(list(filas.values()))
    return filas


@requiere(permisos.SUPERVISAR)
@require_safe
def accesos(request: HttpRequest) -> HttpResponse:
    diario.volcar_sin_esperar()
    filtro = FiltroDeAccesos(request.GET, Acceso.objects.order_by("-momento", "-pk"))
    tabla = TablaDeAccesos(PorIds(filtro.resultado, _cargar)).paginada(request)
    contexto = {"filtro": filtro, "tabla": tabla, "pendientes": len(diario.pendientes())}
    return render(request, "privacidad/accesos.html", contexto)
