"""The crews' pages: the day's work orders, and their actions in a form that fits a phone."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from atr.listados import colas
from atr.listados import partes as consultas
from atr.models import Cuadrilla, Solicitud
from atr.nucleo.permisos import Actor
from atr.servicios import vistazos
from atr.visitas.consultas import hoja_de_trabajos, trabajos_del_dia
from atr.visitas.formularios import resultados_de
from atr.visitas.reglas import por_que_no_pudo_fallar
from atr.web.acceso import a_su_vista, descarga_pedida, requiere
from atr.web.comun import exportar, pagina_de, sin_exportar, vuelta
from atr.web.ficha.gestion import atender
from atr.web.filtros import FormularioCompacto
from atr.web.intermedios import con_un_adjunto
from maestras.campos_de_formulario import CampoFecha
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Sector
from maestras.tablas.codigos import Codigos
from maestras.tablas.sectores import unico_sector


class Boton(NamedTuple):
    accion: str
    rotulo: str
    # What it fills in.
    resultado: str = ""


# The shared steps that a crew takes.
BOTONES = (
    Boton("iniciar_trabajos", "Iniciar"),
    Boton("activar", "Anotar el resultado"),
    Boton("reconectar", "Anotar la reconexión"),
    Boton("anotar_visita", "Hecha", "hecha"),
    Boton("cerrar_incidencia", "Cerrar la incidencia"),
    Boton("anotar_visita", "No había nadie", "ausente"),
    Boton("anotar_visita", "No se pudo hacer", "imposible"),
    Boton("abrir_incidencia", "Incidencia"),
    Boton("rechazar_en_campo", "Rechazar"),
    Boton("citar", "Citar"),
)


class FormularioDePartes(FormularioCompacto):
    dia = CampoFecha(label="Día", required=False)
    sector = forms.ChoiceField(label="Sector", required=False, choices=[("", "Los dos"), *Sector.choices])
    municipio = forms.CharField(label="Municipio", required=False, widget=forms.Select)
    cuadrilla = forms.ModelChoiceField(Cuadrilla.objects.all(), label="Cuadrilla", required=False, empty_label="Todas")
    mias = forms.ChoiceField(label="Asignadas a", required=False, choices=[("", "Cualquiera"), ("1", "Mí")])


@requiere(o_de_campo=True)
@require_safe
def partes(request: HttpRequest) -> HttpResponseBase:
    hoy, codigos = timezone.localdate(), Codigos()
    formulario = FormularioDePartes(request.GET)
    if unico_sector(request):
        del formulario.fields["sector"]
    formulario.is_valid()
    pedido = formulario.cleaned_data
    dia = max(pedido.get("dia") or hoy, hoy)
    consulta = consultas.del_dia(dia, hoy).filter(a_su_vista(request), colas.del_sector(pedido.get("sector", "")))
    consulta = consulta.filter(asignada=request.user.pk) if pedido.get("mias") else consulta
    consulta = consulta.filter(cuadrilla=pedido["cuadrilla"]) if pedido.get("cuadrilla") else consulta
    ruta = consultas.en_orden_de_ruta(consulta)
    formulario.fields["municipio"].widget.choices = [("", "Todos"), *_municipios(ruta, codigos)]
    ids = [pk for pk, lugar in ruta if pedido.get("municipio", "") in ("", lugar)]
    if formato := descarga_pedida(request):
        try:
            hoja = hoja_de_trabajos(trabajos_del_dia(Solicitud.objects.filter(pk__in=entre(ids)), dia))
            return exportar(formato, [hoja], "trabajos")
        except ErrorDeNegocio as error:
            return sin_exportar(request, error)
    pagina = None if "imprimir" in request.GET else pagina_de(request, ids)
    a_la_vista = pagina.object_list if pagina else ids[: consultas.MAX_PARTES]
    solicitudes = Solicitud.objects.in_bulk(a_la_vista)
    todos = consultas.preparar([solicitudes[pk] for pk in a_la_vista], dia, codigos)
    por_hacer = [parte for parte in todos if not parte.reparo]
    ofrecidas = vistazos.ofrecidas([parte.solicitud for parte in por_hacer], Actor.de(request.user))
    botones = {solicitud: list(_botones(solicitud, acciones, hoy)) for solicitud, acciones in ofrecidas.items()}
    contexto = {
        "formulario": formulario,
        "dia": dia,
        "es_hoy": dia == hoy,
        "total": len(por_hacer),
        "pagina": pagina,
        "del_dia": len(ids),
        "hay_mas": len(ids) > len(a_la_vista),
        "maximo": consultas.MAX_PARTES,
        "municipios": [
            (municipio, [(parte, botones[parte.solicitud]) for parte in municipio.partes])
            for municipio in consultas.por_municipio(por_hacer, codigos)
        ],
        "retenidos": [parte for parte in todos if parte.reparo],
    }
    return render(request, "campo/partes.html", contexto)


def _municipios(ruta: list[tuple[int, str]], codigos: Codigos) -> Iterator[tuple[str, str]]:
    for lugar, cuantas in sorted(Counter(lugar for _, lugar in ruta).items()):
        yield lugar, f"{consultas.nombre_de_municipio(lugar, codigos)} ({cuantas})"


def _botones(solicitud: Any, acciones: Collection[str], hoy: date) -> Iterator[Boton]:
    resultados = [uno for uno in resultados_de(solicitud) if not por_que_no_pudo_fallar(solicitud, hoy, uno)]
    return (boton for boton in BOTONES if boton.accion in acciones and boton.resultado in ("", *resultados))


@con_un_adjunto
@requiere(o_de_campo=True)
@require_http_methods(["GET", "POST"])
def accion_en_campo(request: HttpRequest, pk: int, nombre: str) -> HttpResponse:
    if nombre not in (boton.accion for boton in BOTONES):
        raise Http404
    ficha, gestion = atender(request, pk, nombre, foto=request.FILES.get("foto"))
    volver = vuelta(request, "partes")
    if gestion is None:
        return redirect(volver)
    contexto = {
        "ficha": ficha,
        "solicitud": ficha.solicitud,
        "gestion": gestion,
        "parte": ficha.parte,
        "volver": volver,
        "con_foto": nombre != "citar",
    }
    return render(request, "campo/accion.html", contexto)
