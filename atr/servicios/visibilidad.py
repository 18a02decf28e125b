"""Which requests are jobs, and which an actor may see. The crews' pages, searches and actions all keep to it."""

from django.db.models import Exists, Q, QuerySet

from atr.flujos.activacion import EN_MARCHA, Activable
from atr.flujos.campo import ConCampo
from atr.models import Cuadrilla, Espera, Estado, Solicitud
from atr.models.solicitud import PENDIENTE
from atr.nucleo import permisos
from atr.nucleo.catalogo import codigos_de, procesos
from atr.nucleo.permisos import Actor, SinPermiso
from maestras.herramientas import reloj

NO_ES_UN_TRABAJO = (
    "Esa solicitud no es, o ya no es, un trabajo de campo pendiente. "
    "Si la llevaba en su lista, no la haga; y si ya ha cortado o cerrado el suministro, avise ahora a la oficina."
)


def procesos_sin_campo() -> list[str]:
    return [codigo for codigo, modelo in procesos().items() if issubclass(modelo, Activable) and modelo.ACTIVA_SOLA]


def retenidas() -> QuerySet[Solicitud]:
    return Solicitud.objects.filter(retenciones__gt="")


def con_visita() -> Q:
    """Those under way that somebody must go and do."""
    de_campo = Q(proceso__in=sorted({*codigos_de(ConCampo)} - {*procesos_sin_campo()}))
    for codigo, modelo in procesos().items():
        if issubclass(modelo, ConCampo) and modelo.TIPOS_SIN_VISITA:
            de_campo &= ~Q(proceso=codigo, tipo__in=modelo.TIPOS_SIN_VISITA, trabajos_iniciados=False)
    # A held cut that a crew may already have stays, to be shown among the jobs that must not be done.
    nunca_salieron = retenidas().filter(trabajos_iniciados=False, en_partes_hasta=None)
    sin_trabas = Q(anulacion=None, espera_a=None) & ~Q(pk__in=nunca_salieron.values("pk"))
    por_hacer = Q(estado__in=EN_MARCHA) & (de_campo | Q(espera__in=(Espera.CAMPO, Espera.RECONEXION)))
    concertada = Q(fecha_visita__isnull=False)
    return Q(estado=Estado.POR_RECONECTAR) | (sin_trabas & (por_hacer | concertada))


def visibles(actor: Actor) -> Q:
    """All for the office, which is an empty filter. For a crew, the jobs that are still to be finished."""
    if actor.puede(permisos.VER):
        return Q()
    if not actor.puede(permisos.CAMPO):
        return Q(pk__in=())
    en_sus_manos = Q(estado__in=(Estado.EN_CAMPO, Estado.EN_INCIDENCIA))
    if actor.usuario:
        en_sus_manos |= Q(asignada=actor.usuario.pk)
    trabajos = PENDIENTE & (con_visita() | Q(en_sus_manos, proceso__in=codigos_de(ConCampo)))
    return trabajos & _de_su_cuadrilla(actor.usuario.pk) if actor.usuario else trabajos


def de_cuadrillas_inactivas() -> Q:
    return Q(cuadrilla__in=Cuadrilla.objects.filter(activa=False).values("pk"))


def reconexiones_de_todos() -> Q:
    """Those for which no active crew is still expected."""
    sin_cita = Q(cuadrilla=None) | Q(fecha_visita=None) | Q(fecha_visita__lt=reloj.hoy())
    return Q(sin_cita | de_cuadrillas_inactivas(), reconecta=True)


def _de_su_cuadrilla(usuario_id: int) -> Q:
    """All, for someone who is in none."""
    suyas = Cuadrilla.miembros.through.objects.filter(user=usuario_id)
    return (
        Q(cuadrilla__in=suyas.values("cuadrilla"))
        | Q(asignada=usuario_id)
        | reconexiones_de_todos()
        | Q(~Exists(suyas))
    )


def exigir_que_la_vea(actor: Actor, pk: int) -> None:
    """A user acts only on what their roles show. A script's rights hold on any request."""
    if actor.usuario and (filtro := visibles(actor)) and not Solicitud.objects.filter(filtro, pk=pk).exists():
        raise SinPermiso(NO_ES_UN_TRABAJO)
