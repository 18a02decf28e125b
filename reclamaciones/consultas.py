"""The claims' queues on the home page."""

from typing import Any

from django.db.models import Q, QuerySet

from atr.listados.colas import Cola, del_sector, registrar_colas
from atr.models import Estado
from reclamaciones.models import POR_COMPLETAR, AccionPendiente, Subtipo
from reclamaciones.sectores import POR_CODIGO

GRUPO = "Reclamaciones"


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


def del_subtipo(consulta: QuerySet[Any], clave: str) -> QuerySet[Any]:
    """The claims that are now of the subtype with that key."""
    if (subtipo := Subtipo.objects.filter(pk=clave).first()) is None:
        return consulta.none()
    return consulta.filter(del_sector(subtipo.sector), proceso__in=POR_CODIGO, tipo=subtipo.codigo)
