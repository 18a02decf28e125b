"""The claims' queues on the home page, and their report."""

from collections import Counter, defaultdict
from typing import Any

from django.db.models import Count, Q, QuerySet

from atr.informes.definicion import Apartado, Criterio, cumplimiento, registrar_informe
from atr.listados.colas import Cola, del_sector, registrar_colas
from atr.models import Estado
from maestras.models.agentes import HABILES_PARA_CERRAR
from maestras.tablas.codigos import Codigos
from reclamaciones.flujo import EN_TRAMITE
from reclamaciones.models import POR_COMPLETAR, AccionPendiente, Subtipo
from reclamaciones.sectores import POR_CODIGO, POR_SECTOR

GRUPO = "Reclamaciones"
EN_CURSO, SIN_TRAMITAR = "En curso", "Rechazada o anulada"
_TONOS = {"01": "bien", "02": "mal", "03": "aviso", "05": "espera"}


def pendientes_de(usuario_id: int | None) -> QuerySet[AccionPendiente]:
    """Theirs, and nobody's."""
    return AccionPendiente.objects.filter(POR_COMPLETAR, Q(responsable=usuario_id) | Q(responsable=None))


registrar_colas(
    Cola(
        "reclamaciones",
        GRUPO,
        "Reclamaciones por trabajar",
        "Aceptadas, y sin esperar ninguna respuesta.",
        lambda j: Q(proceso__in=POR_CODIGO, estado=Estado.ACEPTADA),
    ),
    Cola(
        "agotadas",
        GRUPO,
        "Con los 20 días agotados",
        "La información que se pidió no ha llegado a tiempo. Ninguna se cierra sola.",
        lambda j: Q(proceso__in=POR_CODIGO, estado=Estado.PENDIENTE_INFORMACION, limite_espera__lt=j.hoy),
        "aviso",
    ),
    Cola(
        "mis_acciones",
        GRUPO,
        "Con acciones mías",
        "Tienen pendiente una acción suya, o sin responsable.",
        lambda j: Q(pk__in=pendientes_de(j.usuario_id).values("solicitud")),
    ),
    Cola(
        "acciones_atrasadas",
        GRUPO,
        "Con acciones atrasadas",
        "Ha pasado el día de una acción pendiente.",
        lambda j: Q(pk__in=AccionPendiente.objects.filter(POR_COMPLETAR, fecha__lt=j.hoy).values("solicitud")),
        "mal",
    ),
)


@registrar_informe("reclamaciones", "Reclamaciones")
def informe(criterio: Criterio) -> list[Apartado]:
    reclamaciones = criterio.solicitudes().filter(proceso__in=POR_CODIGO)
    codigos = Codigos()
    subtipos: dict[str, Counter[str]] = defaultdict(Counter)
    rotulos: dict[str, str] = {}
    filas_de_la_base = reclamaciones.values_list("proceso", "sector_propio", "tipo", "estado", "abierta", "motivo")
    grupos: list[tuple[Any, ...]] = [
        (POR_SECTOR[propio or POR_CODIGO[proceso].SECTOR], *resto)
        for proceso, propio, *resto in filas_de_la_base.annotate(Count("pk"))
    ]
    varios_sectores = len({grupo[0] for grupo in grupos}) > 1
    for modelo, subtipo, estado, abierta, motivo, cuantas in grupos:
        if estado == Estado.CERRADA:
            # The official labels give each result two names, and a column has room for one.
            rotulos[motivo] = codigos.rotulo(modelo.TABLAS.resultado, motivo).split(" / ")[0]
        columna = motivo if estado == Estado.CERRADA else EN_CURSO if abierta else SIN_TRAMITAR
        sector = f" ({modelo.SECTOR})" if varios_sectores else ""
        subtipos[codigos.rotulo(modelo.TABLA_DE_TIPO, subtipo) + sector][columna] += cuantas
    rotulos = dict(sorted(rotulos.items()))
    series = {rotulo: _TONOS.get(codigo, "neutra") for codigo, rotulo in rotulos.items()}
    series |= {EN_CURSO: "curso", SIN_TRAMITAR: "neutra"}
    filas = [
        (rotulo, *(cuenta[columna] for columna in (*rotulos, EN_CURSO, SIN_TRAMITAR)), cuenta.total())
        for rotulo, cuenta in sorted(subtipos.items(), key=lambda par: (-par[1].total(), par[0]))
    ]
    nota = "Una reclamación retipificada cuenta en su subtipo final."
    return [
        Apartado("subtipos", "Por subtipo y resultado", nota, ("Subtipo", *series, "Total"), filas, series),
        cumplimiento(
            "cierre",
            "Plazo de cierre",
            f"{HABILES_PARA_CERRAR} días hábiles, o menos si lo piden la ley, la propia reclamación o los ajustes.",
            reclamaciones,
            criterio.hoy,
            hecho="fecha_fin",
            limite="limite_fin",
            corre=Q(estado__in=EN_TRAMITE),
        ),
    ]


def del_subtipo(consulta: QuerySet[Any], clave: str) -> QuerySet[Any]:
    """The claims that are now of the subtype with that key."""
    if (subtipo := Subtipo.objects.filter(pk=clave).first()) is None:
        return consulta.none()
    return consulta.filter(del_sector(subtipo.sector), proceso__in=POR_CODIGO, tipo=subtipo.codigo)
