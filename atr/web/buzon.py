"""The mailbox's way in: uploads, and what became of each file."""

from io import BytesIO
from pathlib import PureWindowsPath
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from atr.buzon import resultados, subidas
from atr.listados import buzon as consultas
from atr.listados import paginacion
from atr.listados.salud import avisos_de_parada
from atr.models import Carga, Fichero
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.privacidad.accesos.lector import anotar
from atr.templatetags.trabajo import cifra
from atr.web.acceso import requiere
from atr.web.comun import jornada_de, vuelta
from atr.web.filtros import FiltroDeFicheros
from atr.web.tabla_de_solicitudes import TablaDeSolicitudes
from atr.web.tablas import CIFRA, Momento, PorIds, Tabla, calculada, de_plantilla
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from maestras.tablas.codigos import Codigos

MAX_SOLICITUDES = 20
_TONOS = {
    resultados.ACEPTADA: "bien",
    resultados.LECTURAS: "bien",
    resultados.RECHAZADA: "aviso",
    resultados.EN_ESPERA: "espera",
    resultados.SEGUIMIENTO: "curso",
    resultados.NO_ENTRA: "mal",
}
# What a check-only upload says of each record, the worst first.
_PREVISIONES = {
    resultados.NO_ENTRA: "No entraría",
    resultados.RECHAZADA: "Se rechazaría",
    resultados.EN_ESPERA: "Esperaría al personal",
    resultados.OMITIDO: "No es un mensaje",
    resultados.REPETIDO: "Ya recibido",
    resultados.SEGUIMIENTO: "Se anotaría",
    resultados.ACEPTADA: "Se aceptaría",
}


def _cifras(carga: Carga) -> list[tuple[str, int, str]]:
    """(label, count, tone) of each outcome that the upload had."""
    rotulos = _PREVISIONES if carga.simulada else resultados.ROTULOS
    return [
        (rotulos[clase], carga.resumen[clase], _TONOS.get(clase, "neutra"))
        for clase in resultados.ROTULOS
        if carga.resumen.get(clase) and clase != resultados.FICHEROS
    ]


class TablaDeCargas(Tabla):
    creada_en = Momento("Cuándo", linkify=("carga", [tables.A("pk")]))
    via = tables.Column("Vía")
    actor = tables.Column("Quién")
    ficheros = calculada("Ficheros", attrs=CIFRA)
    resultado = calculada("Resultado", attrs={"th": {"class": "col-7"}})

    def render_via(self, record: Carga, value: str) -> str:
        return "Solo comprobar" if record.simulada else value

    def render_ficheros(self, record: Carga) -> str:
        return cifra(record.resumen.get(resultados.FICHEROS, 0))

    def render_resultado(self, record: Carga) -> str:
        insignias = [] if record.terminada_en else [("curso", "Sin terminar")]
        insignias += [(tono, f"{rotulo}: {cifra(total)}") for rotulo, total, tono in _cifras(record)]
        return format_html_join(" ", '<span class="insignia insignia-{}">{}</span>', insignias)


class TablaDeFicheros(Tabla):
    nombre = tables.Column("Fichero", linkify=("fichero", [tables.A("pk")]), attrs={"td": {"class": "texto-libre"}})
    recibido_en = Momento("Recibido")
    resultado = de_plantilla("Resultado", "buzon/_resultado.html", "fichero")
    detalle = de_plantilla("Qué ha pasado", "buzon/_que_ha_pasado.html", "fichero", attrs={"th": {"class": "w-50"}})


@requiere()
def buzon(request: HttpRequest) -> HttpResponse:
    tabla = TablaDeCargas(Carga.objects.defer("informe", "subidos").order_by("-pk")).paginada(request)
    return render(request, "buzon/buzon.html", {"tabla": tabla, "sin_agentes": not Agente.objects.exists()})


@require_POST
@requiere(permisos.BUZON)
def subir(request: HttpRequest) -> HttpResponse:
    ficheros: list[Any] = [(subido.name, subido) for subido in request.FILES.getlist("ficheros")]
    try:
        carga = subidas.subir(ficheros, actor=Actor.de(request.user), simular="simular" in request.POST)
        destino = reverse("carga", args=[carga.pk])
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        destino = reverse("buzon")
    # The script that shows the progress would follow a redirect itself, and use up the message.
    return JsonResponse({"destino": destino}) if _pide_json(request) else redirect(destino)


def _pide_json(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"


def _cargar_ficheros(ids: list[int]) -> dict[int, Any]:
    ficheros: dict[int, Any] = consultas.ficheros().in_bulk(ids)
    codigos = Codigos()
    for fichero in ficheros.values():
        fichero.traidas = [(solicitud, solicitud.rotulo_de_motivo(codigos)) for solicitud in fichero.primeras]
    return ficheros


@requiere()
def carga(request: HttpRequest, pk: int) -> HttpResponse:
    carga = get_object_or_404(Carga, pk=pk)
    # A check's report is stored as its files are released, just after it ends.
    leyendo = carga.subidos is not None
    leidos = carga.resumen.get(resultados.FICHEROS, 0)
    registros = sum(carga.resumen.values()) - leidos
    if _pide_json(request):
        return JsonResponse({"leyendo": leyendo, "ficheros": leidos, "registros": registros})
    ficheros = consultas.ficheros().filter(carga=carga).order_by("-pendiente", "pk")
    if solo_rechazados := request.GET.get("ver") == FiltroDeFicheros.NO_ENTRARON:
        ficheros = consultas.con_resultado(ficheros, *Fichero.NO_ENTRARON)
    orden = list(_PREVISIONES)
    contexto = {
        "carga": carga,
        "leyendo": leyendo,
        "leidos": leidos,
        "registros": registros,
        "paradas": avisos_de_parada() if leyendo else [],
        "cifras": _cifras(carga),
        "con_solicitudes": any(
            map(carga.resumen.get, (resultados.ACEPTADA, resultados.RECHAZADA, resultados.EN_ESPERA))
        ),
        "tabla": TablaDeFicheros(PorIds(ficheros, _cargar_ficheros)).paginada(request),
        "solo_rechazados": solo_rechazados,
        "informe": [
            (nombre, _PREVISIONES[clase], _TONOS.get(clase, "neutra"), texto)
            for nombre, clase, texto in sorted(carga.informe, key=lambda linea: orden.index(linea[1]))
        ],
    }
    return render(request, "buzon/carga.html", contexto)


@requiere()
def ficheros(request: HttpRequest) -> HttpResponse:
    filtro = FiltroDeFicheros(request.GET, consultas.ficheros())
    tabla = TablaDeFicheros(PorIds(filtro.resultado, _cargar_ficheros)).paginada(request)
    return render(request, "buzon/ficheros.html", {"filtro": filtro, "tabla": tabla})


@requiere()
def fichero(request: HttpRequest, pk: int) -> HttpResponse:
    fichero = get_object_or_404(Fichero.objects.select_related("carga").defer("carga__informe"), pk=pk)
    solicitudes = list(paginacion.ligeras(fichero.solicitudes.order_by("pk"))[:MAX_SOLICITUDES])
    paginacion.completar(solicitudes)
    if fichero.causas:
        # The lines that it quotes may hold a name, and not its CUPS.
        anotar(contenido=fichero.contenido)
    contexto = {
        "fichero": fichero,
        "extractos": consultas.extractos(fichero),
        "tabla": TablaDeSolicitudes(solicitudes, jornada_de(request).calendario),
        "seguimientos": fichero.seguimientos.select_related("solicitud")[:MAX_SOLICITUDES],
    }
    return render(request, "buzon/fichero.html", contexto)


@requiere(permisos.BUZON)
def descargar_fichero(request: HttpRequest, pk: int) -> HttpResponseBase:
    fichero = get_object_or_404(Fichero, pk=pk)
    if (contenido := fichero.contenido) is None:
        messages.error(request, "De este fichero no se conserva el contenido.")
        return redirect("fichero", pk)
    anotar(solicitudes=fichero.solicitudes.values_list("pk", flat=True), contenido=contenido)
    anotar(solicitudes=fichero.seguimientos.values_list("solicitud", flat=True))
    return FileResponse(
        BytesIO(contenido),
        as_attachment=True,
        filename=_nombre_seguro(fichero),
        content_type="application/octet-stream",
    )


def _nombre_seguro(fichero: Fichero) -> str:
    """The sender chose the name. Only an extension that runs nothing on a double click is kept."""
    ruta = PureWindowsPath(fichero.nombre)
    base, extension = ruta.stem, ruta.suffix.lower()
    if extension not in (".xml", ".zip", ".pdf", ".txt", *((".csv", ".xlsx") if fichero.de_lecturas else ())):
        base, extension = ruta.name, ".xml" if fichero.esquema and not fichero.de_lecturas else ".txt"
    return (slugify(base.replace(".", "-"))[-100:] or f"fichero-{fichero.pk}") + extension


@require_POST
@requiere(permisos.BUZON)
def reintentar(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        carga = subidas.reintentar(get_object_or_404(Fichero, pk=pk), actor=Actor.de(request.user))
    except ErrorDeNegocio as error:
        messages.error(request, str(error))
        return redirect("fichero", pk)
    return redirect("carga", carga.pk)


@require_POST
@requiere(permisos.BUZON)
def atender(request: HttpRequest, pk: int) -> HttpResponse:
    fichero = get_object_or_404(Fichero.objects.defer("comprimido"), pk=pk)
    subidas.dar_por_atendido(fichero, actor=Actor.de(request.user))
    messages.success(request, f"{fichero.nombre} queda como atendido. Sigue entre los ficheros recibidos.")
    return redirect(vuelta(request, "ficheros"))
