"""For a supervisor: each clerk's load, and incidences by cause. Each figure is a filter of the list of requests."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Count, Q

from atr.listados import colas
from atr.models import Incidencia
from atr.servicios import reparto
from maestras.tablas.codigos import Codigos
from maestras.tablas.procesos import SECTOR_DE

POR_PERSONA = ("vencidas", "hoy", "pronto", "avisos", "incidencias")
POR_CAUSA = ("incidencias", "respondidas", "caducan")
DIAS_DE_HISTORIA = 90


class Cifra(NamedTuple):
    total: int
    # The list's query that gives these requests.
    filtros: dict[str, Any]
    tono: str = ""

    @property
    def consulta(self) -> str:
        return urlencode(self.filtros)


class Fila(NamedTuple):
    titulo: str
    cifras: list[Cifra]


def _de_las_colas(claves: Sequence[str], cuentas: dict[str, Any], filtros: dict[str, Any]) -> list[Cifra]:
    return [Cifra(cuentas.get(clave, 0), {"cola": clave} | filtros, colas.COLAS[clave].tono) for clave in claves]


def por_persona(jornada: colas.Jornada) -> list[Fila]:
    columnas = {clave: Count("pk", filter=colas.COLAS[clave].filtro(jornada)) for clave in POR_PERSONA}
    grupos: Any = colas.pendientes().values("asignada").annotate(todas=Count("pk"), **columnas).order_by()
    cuentas = {grupo["asignada"]: grupo for grupo in grupos}
    personas = [(uno.pk, uno.get_full_name() or uno.username) for uno in reparto.personal()]
    filas = []
    for pk, nombre in (*personas, (None, "Sin asignar")):
        suyas, filtros = cuentas.get(pk, {}), {"asignada": pk or colas.NADIE}
        filas.append(Fila(nombre, [Cifra(suyas.get("todas", 0), filtros), *_de_las_colas(POR_PERSONA, suyas, filtros)]))
    return filas


def por_causa(jornada: colas.Jornada, codigos: Codigos) -> list[Fila]:
    """It counts requests, as the lists do: one that had two incidences for a cause counts once."""
    desde = jornada.hoy - timedelta(DIAS_DE_HISTORIA)
    columnas = {
        clave: Count("pk", filter=Q(terminada_el=None, solicitud__in=colas.en_cola(clave, jornada).values("pk")))
        for clave in POR_CAUSA
    }
    columnas["recientes"] = Count("solicitud", filter=Q(abierta_el__gte=desde), distinct=True)
    incidencias = Incidencia.objects.filter(Q(terminada_el=None) | Q(abierta_el__gte=desde))
    causas: dict[tuple[str, str], dict[str, int]] = {}
    grupos: Any = incidencias.values("solicitud__proceso", "motivo").annotate(**columnas).order_by()
    for grupo in grupos:
        suyas = causas.setdefault((SECTOR_DE[grupo["solicitud__proceso"]], grupo["motivo"]), dict.fromkeys(columnas, 0))
        for clave in columnas:
            suyas[clave] += grupo[clave]
    filas = []
    for (sector, motivo), suyas in sorted(causas.items(), key=lambda par: (-par[1]["recientes"], par[0])):
        filtros, titulo = {"sector": sector, "causa": motivo}, codigos.rotulo(f"incidencia_{sector}", motivo)
        recientes = Cifra(suyas["recientes"], {"cola": "todas", "causa_desde": desde} | filtros)
        titulo += f" ({sector})" if len(jornada.sectores) > 1 else ""
        filas.append(Fila(titulo, [*_de_las_colas(POR_CAUSA, suyas, filtros), recientes]))
    return filas
