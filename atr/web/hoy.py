"""The home page: what must be done today."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from atr.listados import buzon, colas, paginacion, salud, sin_intervencion
from atr.models import Solicitud
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.catalogo import de_oficio
from atr.web import defectos
from atr.web.acceso import lo_ve_todo, requiere
from atr.web.comun import jornada_de
from atr.web.filtros import FiltroDeFicheros, FiltroDeMensajes
from atr.web.tabla_de_solicitudes import TablaDeSolicitudes
from maestras.models import Agente, PuntoSuministro, Sector
from maestras.registro.defectos import sin_resolver

URGENTES = 10
TOPE = 999


@dataclass(frozen=True, slots=True)
class Cuenta:
    titulo: str
    ayuda: str
    url: str
    total: int
    tono: str
    tope: int | None = None


@requiere(o_de_campo=True)
def hoy(request: HttpRequest) -> HttpResponse:
    jornada = jornada_de(request)
    sector = pedido if (pedido := request.GET.get("sector", "")) in jornada.sectores else ""
    filtro = {"sector": sector} if sector else {}
    totales = colas.recuentos(jornada, sector)
    grupos: dict[str, list[Cuenta]] = {}
    a_la_vista = [sector] if sector else jornada.sectores
    for cola in (cola for cola in colas.COLAS.values() if cola.sector in ("", *a_la_vista)):
        ruta, consulta = ("activaciones", {}) if cola.clave == "activar" else ("solicitudes", {"cola": cola.clave})
        url = reverse(ruta, query=consulta | filtro)
        grupos.setdefault(cola.grupo, []).append(Cuenta(cola.titulo, cola.ayuda, url, totales[cola.clave], cola.tono))
    plazos = grupos.pop(colas.PLAZOS)
    con_plazo = colas.pendientes(sector).filter(
        jornada.visibles, colas.necesita_a_alguien(jornada), vence__isnull=False
    )
    urgentes = list(paginacion.ligeras(paginacion.ordenar(con_plazo, "vence"))[:URGENTES])
    if totales["reconectar"]:
        reconexiones = colas.en_cola("reconectar", jornada).filter(colas.del_sector(sector))
        primeras = paginacion.ligeras(paginacion.ordenar(reconexiones, "vence"))[:URGENTES]
        urgentes = list(dict.fromkeys([*primeras, *urgentes]))[:URGENTES]
    paginacion.completar(urgentes)
    contexto: dict[str, Any] = {
        "hoy": jornada.hoy,
        "sector": sector,
        "sectores": [("", "Los dos sectores"), *Sector.choices] if len(jornada.sectores) > 1 else [],
        "plazos": plazos,
        "grupos": {colas.CAMPO: grupos[colas.CAMPO]},
        "tabla": TablaDeSolicitudes(urgentes, jornada.calendario, exclude=("agente", "recibida")),
    }
    if lo_ve_todo(request):
        grupos[colas.CAMPO] += _por_iniciar(jornada.hoy, a_la_vista)
        if Sector.GAS in a_la_vista:
            grupos[colas.CAMPO].append(_con_defectos())
        grupos["Buzón"] = _del_buzon()
        if Sector.ELECTRICIDAD in jornada.sectores and sector != Sector.GAS:
            grupos["Buzón"].append(_avisos_a_consumidores())
        contexto |= {
            "grupos": grupos,
            "balance": sin_intervencion.balance_reciente(jornada.hoy, sector),
            "problemas": salud.problemas(),
            "primeros_pasos": None if urgentes else _primeros_pasos(),
        }
    return render(request, "trabajo/hoy.html", contexto)


def _por_iniciar(hoy: date, sectores: Sequence[str]) -> Iterator[Cuenta]:
    for codigo, (modelo, _) in de_oficio().items():
        if modelo.SECTOR in sectores and (propuesta := modelo.por_iniciar(hoy)):
            url, total = reverse("por_iniciar", args=[codigo]), paginacion.contar(propuesta.contratos, TOPE)
            yield Cuenta(propuesta.titulo, propuesta.ayuda, url, total, "aviso", TOPE)


def _con_defectos() -> Cuenta:
    total = paginacion.contar(sin_resolver(), TOPE)
    return Cuenta(defectos.TITULO, defectos.AYUDA, reverse("defectos_criticos"), total, "mal", TOPE)


def _del_buzon() -> list[Cuenta]:
    return [
        Cuenta(
            "Ficheros que no entraron",
            "Nadie los ha reintentado ni dado por atendidos.",
            f"{reverse('ficheros')}?ver={FiltroDeFicheros.POR_ATENDER}",
            paginacion.contar(buzon.ficheros_por_atender(), TOPE),
            "mal",
            TOPE,
        ),
        Cuenta(
            "Mensajes sin poder escribir",
            "Relevo los reintenta en cada ronda.",
            f"{reverse('mensajes')}?ver={FiltroDeMensajes.CON_ERROR}",
            paginacion.contar(buzon.mensajes_con_error(), TOPE),
            "mal",
            TOPE,
        ),
    ]


def _avisos_a_consumidores() -> Cuenta:
    total = paginacion.contar(avisos_al_consumidor.por_enviar(), TOPE)
    ayuda = "No han podido salir por correo electrónico."
    return Cuenta("Avisos a consumidores", ayuda, reverse("avisos_a_consumidores"), total, "aviso", TOPE)


def _primeros_pasos() -> dict[str, bool] | None:
    """What a new installation already has, until its first request."""
    if Solicitud.objects.exists():
        return None
    return {"agentes": Agente.objects.exists(), "puntos": PuntoSuministro.objects.exists()}
