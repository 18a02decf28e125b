"""The home page: what must be done today."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from atr.informes import sin_intervencion
from atr.listados import buzon, colas, paginacion, salud
from atr.models import Solicitud
from atr.nucleo import avisos_al_consumidor, permisos
from atr.nucleo.catalogo import de_oficio
from atr.nucleo.permisos import Actor
from atr.web import defectos
from atr.web.acceso import lo_ve_todo, requiere
from atr.web.comun import jornada_de
from atr.web.filtros import MIO, FiltroDeFicheros, FiltroDeMensajes
from atr.web.tabla_de_solicitudes import TablaDeSolicitudes
from maestras.models import Agente, PuntoSuministro, Sector
from maestras.registro.defectos import sin_resolver
from maestras.registro.inspecciones import por_inspeccionar

URGENTES = 10
TOPE = 999
BUZON = "Buzón"


@dataclass(frozen=True, slots=True)
class Cuenta:
    titulo: str
    ayuda: str
    url: str
    total: int
    tono: str
    tope: int | None = None
    # Whose work it is. Blank is anybody's who works.
    permiso: str = ""


# What a package above the pages adds: (request, jornada, sector) gives a group's name and a count, and a template
# goes under the urgent work.
CUENTAS: list[Callable[[HttpRequest, colas.Jornada, str], tuple[str, Cuenta] | None]] = []
PANELES: list[str] = []
Grupos = dict[str, list[Cuenta]]


@requiere(o_de_campo=True)
def hoy(request: HttpRequest) -> HttpResponse:
    jornada, actor = jornada_de(request), Actor.de(request.user)
    sector = pedido if (pedido := request.GET.get("sector", "")) in jornada.sectores else ""
    a_la_vista = [sector] if sector else jornada.sectores
    # Whoever only reads gets the whole picture.
    trabaja = actor.puede(permisos.ORGANIZAR)
    suya = replace(jornada, visibles=jornada.visibles & jornada.alcance) if trabaja else jornada
    grupos, ajenos = _colas(jornada, suya, actor if trabaja else None, sector)
    plazos = grupos.pop(colas.PLAZOS)
    urgentes = _urgentes(suya, sector)
    contexto: dict[str, Any] = {}
    if lo_ve_todo(request):
        otras = [(colas.CAMPO, una) for una in _por_iniciar(jornada.hoy, a_la_vista)]
        if Sector.GAS in a_la_vista:
            otras += [(colas.CAMPO, una) for una in _de_las_instalaciones(request, jornada.hoy)]
        otras += [(BUZON, una) for una in (*_del_buzon(), _avisos_a_consumidores())]
        for grupo, una in (*otras, *filter(None, (contar(request, jornada, sector) for contar in CUENTAS))):
            es_suya = not trabaja or not una.permiso or actor.puede(una.permiso)
            (grupos if es_suya else ajenos).setdefault(grupo, []).append(una)
        contexto = {
            "ajenos": ajenos,
            "balance": sin_intervencion.balance_reciente(jornada.hoy, sector),
            "problemas": salud.problemas(),
            "primeros_pasos": None if urgentes else _primeros_pasos(),
        }
    contexto |= {
        "hoy": jornada.hoy,
        "sector": sector,
        "sectores": [("", "Los dos sectores"), *Sector.choices] if len(jornada.sectores) > 1 else [],
        "plazos": plazos,
        "grupos": dict(sorted(grupos.items(), key=lambda par: not _es_su_oficio(par[0], actor))),
        "tabla": TablaDeSolicitudes(urgentes, jornada.calendario, exclude=("agente", "recibida")),
        "paneles": PANELES,
    }
    return render(request, "trabajo/hoy.html", contexto)


def _es_su_oficio(grupo: str, actor: Actor) -> bool:
    return grupo in colas.DE_QUIEN and actor.puede(colas.DE_QUIEN[grupo][0])


def _colas(jornada: colas.Jornada, suya: colas.Jornada, actor: Actor | None, sector: str) -> tuple[Grupos, Grupos]:
    """Theirs, counted as far as their roles reach, and the others."""
    acotada = bool(actor and jornada.alcance)
    totales = colas.recuentos(jornada, sector)
    suyos = colas.recuentos(suya, sector) if acotada else totales
    propias: Grupos = {}
    ajenas: Grupos = {}
    for cola in colas.COLAS.values():
        if cola.sector and cola.sector not in ([sector] if sector else jornada.sectores):
            continue
        if actor is None and cola.clave == "mias":
            continue
        es_suya = actor is None or cola.es_para(actor)
        ruta, consulta = ("activaciones", {}) if cola.clave == "activar" else ("solicitudes", {"cola": cola.clave})
        total = totales[cola.clave]
        if es_suya and acotada and consulta and cola.clave != "mias":
            total, consulta = suyos[cola.clave], consulta | {"perfil": MIO}
        url = reverse(ruta, query=consulta | ({"sector": sector} if sector else {}))
        cuenta = Cuenta(cola.titulo, cola.ayuda, url, total, cola.tono)
        (propias if es_suya else ajenas).setdefault(cola.grupo, []).append(cuenta)
    return propias, ajenas


def _urgentes(jornada: colas.Jornada, sector: str) -> list[Solicitud]:
    """Those without supply come first."""
    pendientes = colas.pendientes(sector).filter(jornada.visibles)
    reconexiones = pendientes.filter(colas.COLAS["reconectar"].filtro(jornada))
    con_plazo = pendientes.filter(colas.necesita_a_alguien(jornada), vence__isnull=False)
    primeras = (paginacion.ligeras(paginacion.ordenar(una, "vence"))[:URGENTES] for una in (reconexiones, con_plazo))
    urgentes = list(dict.fromkeys(chain(*primeras)))[:URGENTES]
    paginacion.completar(urgentes)
    return urgentes


def _por_iniciar(hoy: date, sectores: Sequence[str]) -> Iterator[Cuenta]:
    for codigo, (modelo, accion) in de_oficio().items():
        if modelo.SECTOR in sectores and (propuesta := modelo.por_iniciar(hoy)):
            url, total = reverse("por_iniciar", args=[codigo]), paginacion.contar(propuesta.contratos, TOPE)
            yield Cuenta(propuesta.titulo, propuesta.ayuda, url, total, "aviso", TOPE, accion.permiso)


def _de_las_instalaciones(request: Any, hoy: date) -> Iterator[Cuenta]:
    por_hacer = por_inspeccionar(hoy, request.distribuidora.anos_entre_inspecciones)
    for ruta, puntos, tono in (("defectos_criticos", sin_resolver(), "mal"), ("inspecciones", por_hacer, "aviso")):
        titulo, ayuda = defectos.LISTAS[ruta]
        yield Cuenta(titulo, ayuda, reverse(ruta), paginacion.contar(puntos, TOPE), tono, TOPE, permisos.ACTIVAR)


def _del_buzon() -> list[Cuenta]:
    return [
        Cuenta(
            "Ficheros que no entraron",
            "Nadie los ha reintentado ni dado por atendidos.",
            f"{reverse('ficheros')}?ver={FiltroDeFicheros.POR_ATENDER}",
            paginacion.contar(buzon.ficheros_por_atender(), TOPE),
            "mal",
            TOPE,
            permisos.BUZON,
        ),
        Cuenta(
            "Mensajes sin poder escribir",
            "Relevo los reintenta en cada ronda.",
            f"{reverse('mensajes')}?ver={FiltroDeMensajes.CON_ERROR}",
            paginacion.contar(buzon.mensajes_con_error(), TOPE),
            "mal",
            TOPE,
            permisos.BUZON,
        ),
    ]


def _avisos_a_consumidores() -> Cuenta:
    total = paginacion.contar(avisos_al_consumidor.por_enviar(), TOPE)
    ayuda = "No han podido salir por correo electrónico."
    return Cuenta(
        "Avisos a consumidores", ayuda, reverse("avisos_a_consumidores"), total, "aviso", TOPE, permisos.DECIDIR
    )


def _primeros_pasos() -> dict[str, bool] | None:
    """What a new installation already has, until its first request."""
    if Solicitud.objects.exists():
        return None
    return {"agentes": Agente.objects.exists(), "puntos": PuntoSuministro.objects.exists()}
