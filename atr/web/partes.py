"""The crews' pages: the day's work orders, and their actions in a form that fits a phone."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from atr.listados import colas
from atr.listados import partes as consultas
from atr.models import Solicitud
from atr.nucleo.permisos import Actor
from atr.servicios import operaciones
from atr.web.acceso import a_su_vista, requiere
from atr.web.comun import pagina_de, vuelta
from atr.web.ficha.gestion import atender
from atr.web.filtros import FormularioCompacto
from maestras.campos_de_formulario import CampoFecha
from maestras.models import Sector
from maestras.tablas.codigos import Codigos
from maestras.tablas.sectores import unico_sector

# The shared steps that a crew takes, as its buttons name them.
ACCIONES = {
    "iniciar_trabajos": "Iniciar",
    "activar": "Anotar el resultado",
    "reconectar": "Anotar la reconexión",
    "cerrar_incidencia": "Cerrar la incidencia",
    "abrir_incidencia": "Incidencia",
    "rechazar_en_campo": "No se puede hacer",
}


class FormularioDePartes(FormularioCompacto):
    dia = CampoFecha(label="Día", required=False)
    sector = forms.ChoiceField(label="Sector", required=False, choices=[("", "Los dos"), *Sector.choices])
    municipio = forms.CharField(label="Municipio", required=False, widget=forms.Select)
    mias = forms.ChoiceField(label="Asignadas a", required=False, choices=[("", "Cualquiera"), ("1", "Mí")])


@requiere(o_de_campo=True)
@require_safe
def partes(request: HttpRequest) -> HttpResponse:
    hoy, codigos = timezone.localdate(), Codigos()
    formulario = FormularioDePartes(request.GET)
    if unico_sector(request):
        del formulario.fields["sector"]
    formulario.is_valid()
    pedido = formulario.cleaned_data
    dia = max(pedido.get("dia") or hoy, hoy)
    consulta = consultas.del_dia(dia, hoy).filter(a_su_vista(request), colas.del_sector(pedido.get("sector", "")))
    consulta = consulta.filter(asignada=request.user.pk) if pedido.get("mias") else consulta
    ruta = consultas.en_orden_de_ruta(consulta)
    formulario.fields["municipio"].widget.choices = [("", "Todos"), *_municipios(ruta, codigos)]
    ids = [pk for pk, lugar in ruta if pedido.get("municipio", "") in ("", lugar)]
    pagina = None if "imprimir" in request.GET else pagina_de(request, ids)
    a_la_vista = pagina.object_list if pagina else ids[: consultas.MAX_PARTES]
    solicitudes = Solicitud.objects.in_bulk(a_la_vista)
    todos = consultas.preparar([solicitudes[pk] for pk in a_la_vista], dia, codigos)
    por_hacer, actor = [parte for parte in todos if not parte.reparo], Actor.de(request.user)
    contexto = {
        "formulario": formulario,
        "dia": dia,
        "total": len(por_hacer),
        "pagina": pagina,
        "del_dia": len(ids),
        "hay_mas": len(ids) > len(a_la_vista),
        "maximo": consultas.MAX_PARTES,
        "municipios": [
            (municipio, [(parte, _botones(parte.solicitud, actor)) for parte in municipio.partes])
            for municipio in consultas.por_municipio(por_hacer, codigos)
        ],
        "retenidos": [parte for parte in todos if parte.reparo],
    }
    return render(request, "campo/partes.html", contexto)


def _municipios(ruta: list[tuple[int, str]], codigos: Codigos) -> Iterator[tuple[str, str]]:
    for lugar, cuantas in sorted(Counter(lugar for _, lugar in ruta).items()):
        yield lugar, f"{consultas.nombre_de_municipio(lugar, codigos)} ({cuantas})"


def _botones(solicitud: Any, actor: Actor) -> dict[str, str]:
    permitidas = operaciones.acciones_permitidas(solicitud, actor)
    return {nombre: rotulo for nombre, rotulo in ACCIONES.items() if nombre in permitidas}


@requiere(o_de_campo=True)
@require_http_methods(["GET", "POST"])
def accion_en_campo(request: HttpRequest, pk: int, nombre: str) -> HttpResponse:
    if nombre not in ACCIONES:
        raise Http404
    ficha, gestion = atender(request, pk, nombre)
    volver = vuelta(request, "partes")
    if gestion is None:
        return redirect(volver)
    contexto = {
        "ficha": ficha,
        "solicitud": ficha.solicitud,
        "gestion": gestion,
        "parte": ficha.parte,
        "volver": volver,
    }
    return render(request, "campo/accion.html", contexto)
