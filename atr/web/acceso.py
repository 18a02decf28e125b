"""Who may open a page."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from atr.nucleo import permisos

V = TypeVar("V", bound=Callable[..., Any])


def requiere(permiso: str = permisos.VER) -> Callable[[V], V]:
    """The login itself is asked for by LoginRequiredMiddleware."""

    def decorar(vista: V) -> V:
        @wraps(vista)
        def con_permiso(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not request.user.has_perms({permisos.VER, permiso}):
                raise PermissionDenied
            return vista(request, *args, **kwargs)

        # The tests read it to check every route against every role.
        con_permiso.permiso = permiso  # type: ignore[attr-defined]
        return cast(V, con_permiso)

    return decorar
