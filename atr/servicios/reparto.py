"""Who can work a request, and what becomes of the work of someone who no longer can."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

from django.contrib.auth.models import Group, Permission, User
from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.signals import m2m_changed, post_delete, post_save
from django.dispatch import Signal

from atr.flujos.anulacion import Anulacion
from atr.flujos.campo import ConCampo
from atr.models import Estado, Solicitud
from atr.models.solicitud import PENDIENTE
from atr.nucleo import permisos
from atr.nucleo.acciones import transiciones
from atr.nucleo.catalogo import procesos
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso, Tramite
from atr.servicios import por_lotes

# Somebody may have lost a role. For a package that gives people work of its own.
revisando = Signal()


@cache
def _permisos_para(modelo: type[Proceso], estado: str) -> frozenset[str]:
    """Those of its steps from that state or, while it has none to take, of all its steps. Any one is enough."""
    if issubclass(modelo, Anulacion):
        return frozenset({permisos.ANULACIONES})
    por_estado = defaultdict(set)
    for paso in transiciones(modelo):
        if (accion := paso.custom["accion"]) and accion.permiso != permisos.ANULACIONES:
            por_estado[paso.source].add(modelo.PERMISOS.get(paso.name, accion.permiso))
    suyos = por_estado.get(estado) or set().union(*por_estado.values())
    return frozenset(suyos or {permisos.DECIDIR})


def _puede(actor: Actor, modelo: type[Proceso], estado: str) -> bool:
    la_ve = actor.puede(permisos.VER) or (actor.puede(permisos.CAMPO) and issubclass(modelo, ConCampo))
    return la_ve and any(map(actor.puede, _permisos_para(modelo, estado)))


def puede_llevarla(usuario: Any, solicitud: Proceso) -> bool:
    """An inactive user has no permission."""
    return _puede(Actor.de(usuario), type(solicitud), solicitud.estado)


def _con(*alguno: str) -> Q:
    concedidos = Permission.objects.filter(
        content_type__app_label="atr", codename__in=[permiso.removeprefix("atr.") for permiso in alguno]
    )
    titulares = User.objects.filter(Q(groups__permissions__in=concedidos) | Q(user_permissions__in=concedidos))
    return Q(is_superuser=True) | Q(pk__in=titulares.values("pk"))


def personal() -> QuerySet[User]:
    """All who can be given some work."""
    return User.objects.filter(_con(permisos.ORGANIZAR), is_active=True).order_by("username")


def quienes_pueden(*solicitudes: Proceso) -> QuerySet[User]:
    """Those who can work at least one of them, in one query."""
    alguna = Q(pk__in=())
    for de_campo, necesarios in {(isinstance(s, ConCampo), _permisos_para(type(s), s.estado)) for s in solicitudes}:
        alguna |= _con(permisos.VER, *[permisos.CAMPO] * de_campo) & _con(*necesarios)
    return personal().filter(alguna)


def _por_su_perfil(actor: Actor) -> Q:
    por_estados = defaultdict(list)
    for codigo, modelo in procesos().items():
        por_estados[tuple(estado for estado in Estado.values if _puede(actor, modelo, estado))].append(codigo)
    if list(por_estados) == [tuple(Estado.values)]:
        return Q()
    filtro = Q(pk__in=())
    for estados, codigos in por_estados.items():
        filtro |= Q(proceso__in=codigos, estado__in=estados)
    return filtro


def a_su_alcance(actor: Actor) -> Q:
    """The requests that they can move on now, by the columns of the pending ones' index. Empty if that is all."""
    return _por_su_perfil(actor) & (Q() if actor.puede(permisos.ANULACIONES) else Q(anulacion=None))


def devolver_a_la_cola() -> None:
    """Whatever is assigned to someone who is inactive, or whose roles cannot do it."""
    asignadas = Solicitud.objects.filter(PENDIENTE, asignada__isnull=False)
    for usuario in User.objects.filter(pk__in=asignadas.values("asignada")):
        if suyas := _por_su_perfil(Actor.de(usuario)):
            ajenas: Iterable[tuple[int, str]] = asignadas.filter(~suyas, asignada=usuario).values_list("pk", "cups")
            por_lotes.ejecutar([por_lotes.Paso(pk, cups, partial(_devolver, pk, usuario)) for pk, cups in ajenas])
    revisando.send(None)


def _devolver(pk: int, usuario: User, t: Tramite) -> None:
    solicitud = t.solicitud(pk)
    if solicitud.asignada_id == usuario.pk and not puede_llevarla(usuario, solicitud):
        solicitud.asignada = None
        causa = "su perfil no permite tramitarla" if usuario.is_active else "su usuario se ha desactivado"
        t.anotar(solicitud, "asignar", "Devuelta a la cola", f"La tenía {usuario}, y {causa}.")


def vigilar_los_perfiles() -> None:
    """The round catches what no signal tells of, such as a bulk update."""
    post_save.connect(_al_cambiar, User)
    post_delete.connect(_al_cambiar, Group)
    for relacion in (User.groups, User.user_permissions, Group.permissions):
        m2m_changed.connect(_al_cambiar, relacion.through)


def _al_cambiar(action: str = "post_remove", created: bool = False, update_fields: Any = None, **senal: Any) -> None:
    if action in ("post_remove", "post_clear") and not created and update_fields != {"last_login"}:
        # Not before: a change of role takes one away, and then gives the other.
        transaction.on_commit(devolver_a_la_cola, robust=True)
