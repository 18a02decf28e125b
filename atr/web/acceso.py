"""Who may open a page, and what it may show them."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest

from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.servicios.visibilidad import visibles

V = TypeVar("V", bound=Callable[..., Any])


def requiere(*necesarios: str, o_de_campo: bool = False) -> Callable[[V], V]:
    """A page is for those who read everything. One that keeps to `a_su_vista` may be open to the crews too.

    The login itself is asked for by LoginRequiredMiddleware.
    """

    def decorar(vista: V) -> V:
        @wraps(vista)
        def con_permiso(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            entra = lo_ve_todo(request) or (o_de_campo and request.user.has_perm(permisos.CAMPO))
            if not (entra and request.user.has_perms(necesarios)):
                raise PermissionDenied
            return vista(request, *args, **kwargs)

        return cast(V, con_permiso)

    return decorar


def lo_ve_todo(request: HttpRequest) -> bool:
    return request.user.has_perm(permisos.VER)


def a_su_vista(request: HttpRequest) -> Q:
    return visibles(Actor.de(request.user))


def descarga_pedida(request: HttpRequest) -> str:
    """The format that `?exportar=` asks for, if any. A list of households is as good as the register."""
    if (formato := request.GET.get("exportar", "")) and not request.user.has_perm(permisos.EXPORTAR):
        raise PermissionDenied("Para descargar listas hace falta el permiso de descargar el registro.")
    return formato
