"""Which requests an actor may see. Every list, search and page that is open to the crews filters by it."""

from django.db.models import Q

from atr.consultas.colas import con_visita
from atr.flujos.campo import ConCampo
from atr.models import Estado
from atr.models.solicitud import PENDIENTE
from atr.nucleo import permisos
from atr.nucleo.catalogo import codigos_de
from atr.nucleo.permisos import Actor


def visibles(actor: Actor) -> Q:
    """All for the office, which is an empty filter. For a crew, the jobs that are still to be finished."""
    if actor.puede(permisos.VER):
        return Q()
    if not actor.puede(permisos.CAMPO):
        return Q(pk__in=())
    en_sus_manos = Q(estado__in=(Estado.EN_CAMPO, Estado.EN_INCIDENCIA))
    if actor.usuario:
        en_sus_manos |= Q(asignada=actor.usuario.pk)
    return PENDIENTE & (con_visita() | Q(en_sus_manos, proceso__in=codigos_de(ConCampo)))
