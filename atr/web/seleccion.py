"""Assign the requests ticked in a list, or run one action on them all."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from atr.listados import paginacion
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import moldes, reparto, respuestas, sobre_seleccion, vistazos
from atr.servicios.sobre_seleccion import Desenlace, Encargo
from atr.web.acceso import a_su_vista, requiere
from atr.web.comun import jornada_de, vuelta
from atr.web.filtros import NADIE
from atr.web.tabla_de_solicitudes import TablaDeSolicitudes
from maestras.models import RespuestaTipo
from maestras.tablas.codigos import Codigos

SIN_ELEGIDAS = "Marque antes al menos una solicitud."


@dataclass(slots=True)
class Grupo:
    """Requests that are asked the very same fields, and so share one form."""

    accion: str
    formulario: FormularioDeAccion
    solicitudes: list[Proceso] = field(default_factory=list)

    @property
    def respuestas(self) -> list[RespuestaTipo]:
        return respuestas.para(self.accion, self.formulario)


def elegidas(request: HttpRequest) -> dict[Proceso, int]:
    """Each request with the version that its row showed. A mark is `id:version`."""
    leidas = (re.fullmatch(r"([0-9]{1,18}):([0-9]{1,9})", marca) for marca in request.POST.getlist("s"))
    versiones = dict([(int(marca[1]), int(marca[2])) for marca in leidas if marca][: paginacion.POR_PAGINA])
    halladas = Proceso.objects.filter(a_su_vista(request)).in_bulk(versiones)
    if fuera := len(versiones) - len(halladas):
        messages.warning(request, f"Solicitudes marcadas que ya no están a su vista, y no se han tocado: {fuera}.")
    return {halladas[pk]: version for pk, version in versiones.items() if pk in halladas}


def _valores_de(formulario: FormularioDeAccion) -> dict[str, Any]:
    """As typed: the operation reads them itself."""
    return {campo.name: campo.data for campo in formulario if campo.data not in (None, "")}


def mostrar_desenlaces(
    request: HttpRequest, titulo: str, desenlaces: Iterable[Desenlace], volver: str, avisos: Iterable[str] = ()
) -> HttpResponse:
    filas = sorted(desenlaces, key=lambda desenlace: not desenlace.error)
    fallidas = sum(bool(fila.error) for fila in filas)
    contexto = {"titulo": titulo, "filas": filas, "fallidas": fallidas, "hechas": len(filas) - fallidas}
    return render(request, "trabajo/desenlaces.html", contexto | {"volver": volver, "avisos": avisos})


@require_POST
@requiere(permisos.ORGANIZAR, o_de_campo=True)
def asignar(request: HttpRequest) -> HttpResponse:
    volver, nombre = vuelta(request, "solicitudes"), request.POST.get("usuario", "")
    solicitudes = elegidas(request)
    usuario = reparto.personal().filter(pk=nombre).first() if re.fullmatch("[0-9]{1,9}", nombre) else None
    if not solicitudes or not (usuario or nombre == NADIE):
        messages.error(request, "Elija a quién asignarlas." if solicitudes else SIN_ELEGIDAS)
        return redirect(volver)
    desenlaces = sobre_seleccion.asignar(solicitudes, usuario, actor=Actor.de(request.user))
    return mostrar_desenlaces(request, f"Asignar a {usuario or 'nadie'}", desenlaces, volver)


@require_POST
@requiere(permisos.ORGANIZAR, o_de_campo=True)
def tramitar(request: HttpRequest) -> HttpResponse:
    """Three steps on one address: choose the action, fill it in, and see each result."""
    volver = vuelta(request, "solicitudes")
    if not (versiones := elegidas(request)):
        messages.error(request, SIN_ELEGIDAS)
        return redirect(volver)
    return atender(request, versiones, request.POST.get("accion", ""), volver, confirmada="confirmar" in request.POST)


def atender(
    request: HttpRequest, versiones: dict[Proceso, int], nombre: str, volver: str, *, confirmada: bool = False
) -> HttpResponse:
    """Nothing is sent until it is confirmed. The admin's lists start here too."""
    actor = Actor.de(request.user)
    posibles = vistazos.ofrecidas(list(versiones), actor)
    acciones = {nombre: accion for suyas in posibles.values() for nombre, accion in suyas.items()}
    admiten = {solicitud: suyas[nombre] for solicitud, suyas in posibles.items() if nombre in suyas}
    if nombre == moldes.ACTIVAR:
        # Each takes its own reading.
        return redirect(f"{reverse('activaciones')}?{urlencode({'id': [s.pk for s in admiten or versiones]}, True)}")
    grupos = _agrupar(admiten, nombre, request.POST if confirmada else None)
    if confirmada and nombre.isidentifier() and all(grupo.formulario.is_valid() for grupo in grupos):
        valores = {solicitud: _valores_de(grupo.formulario) for grupo in grupos for solicitud in grupo.solicitudes}
        encargos = (Encargo(solicitud, version, valores.get(solicitud, {})) for solicitud, version in versiones.items())
        titulo = acciones[nombre].titulo if admiten else "Tramitar la selección"
        return mostrar_desenlaces(request, titulo, sobre_seleccion.ejecutar(nombre, encargos, actor=actor), volver)
    cuantas = Counter(nombre for suyas in posibles.values() for nombre in suyas)
    mostradas = list(admiten or versiones)
    paginacion.completar(mostradas)
    contexto = {
        "marcas": [f"{solicitud.pk}:{version}" for solicitud, version in versiones.items()],
        # Only those that take the action are sent to be confirmed.
        "marcas_que_admiten": [f"{solicitud.pk}:{versiones[solicitud]}" for solicitud in admiten],
        "acciones": [(nombre, accion, cuantas[nombre]) for nombre, accion in acciones.items()],
        "nombre": nombre,
        "accion": acciones.get(nombre),
        "grupos": grupos,
        "excluidas": [solicitud for solicitud in versiones if admiten and solicitud not in admiten],
        "tabla": TablaDeSolicitudes(mostradas, jornada_de(request).calendario),
        "volver": volver,
    }
    return render(request, "trabajo/tramitar.html", contexto)


def _agrupar(admiten: dict[Proceso, Accion], nombre: str, datos: Any) -> list[Grupo]:
    grupos: dict[str, Grupo] = {}
    codigos = Codigos()
    for solicitud, accion in admiten.items():
        formulario = solicitud.formulario(nombre, accion)(datos, solicitud=solicitud, codigos=codigos, initial={})
        # From the fields themselves, so that it is the same on confirming even if a colleague has taken a request.
        formulario.prefix = _firma(formulario)
        grupos.setdefault(formulario.prefix, Grupo(nombre, formulario)).solicitudes.append(solicitud)
    return list(grupos.values())


def _firma(formulario: FormularioDeAccion) -> str:
    campos = [
        (nombre, campo.required, campo.widget.is_hidden, campo.initial, list(getattr(campo, "choices", ())))
        for nombre, campo in formulario.fields.items()
    ]
    return "g" + hashlib.blake2b(repr(campos).encode(), digest_size=4).hexdigest()
