"""Who may do what: the permissions that actions ask for, and the roles that hold them."""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import Group, Permission

from maestras.herramientas.errores import ErrorDeNegocio

# Every request, point and message on the pages. Without it, CAMPO shows the jobs alone.
VER = "atr.view_solicitud"
DECIDIR = "atr.decidir"
CAMPO = "atr.trabajar_en_campo"
ACTIVAR = "atr.activar"
RECLAMACIONES = "atr.llevar_reclamaciones"
ANULACIONES = "atr.resolver_anulaciones"
AUTORIZAR = "atr.autorizar"
BUZON = "atr.usar_buzon"
ORGANIZAR = "atr.organizar"
SUPERVISAR = "atr.supervisar"
EXPORTAR = "maestras.exportar_registro"
_TODOS = "*"

ADMINISTRACION, CUADRILLA = "Administración", "Campo"
# Every role but the crews' also reads everything except the users. The administrator has every permission there is.
ROLES = {
    "Consulta": (),
    "Contratación": (DECIDIR, ACTIVAR, BUZON, ORGANIZAR),
    CUADRILLA: (CAMPO, ACTIVAR, ORGANIZAR),
    "Reclamaciones": (RECLAMACIONES, BUZON, ORGANIZAR),
    "Supervisión": (
        DECIDIR,
        CAMPO,
        ACTIVAR,
        RECLAMACIONES,
        ANULACIONES,
        AUTORIZAR,
        BUZON,
        EXPORTAR,
        ORGANIZAR,
        SUPERVISAR,
    ),
    ADMINISTRACION: (),
}
_APLICACIONES = ("atr", "maestras", "reclamaciones")


class SinPermiso(ErrorDeNegocio):
    pass


@dataclass(frozen=True, slots=True)
class Actor:
    """Who reads or changes something. It has its user's rights and those in `concedidos`: by default, none."""

    nombre: str
    usuario: Any = None
    concedidos: frozenset[str] = frozenset()

    @classmethod
    def de(cls, usuario: Any) -> "Actor":
        return cls(usuario.get_username(), usuario)

    @classmethod
    def con_todo(cls, nombre: str) -> "Actor":
        """For the system, the console and the demo: whoever runs them can already write to the database."""
        return cls(nombre, concedidos=frozenset({_TODOS}))

    def puede(self, permiso: str) -> bool:
        if _TODOS in self.concedidos or permiso in self.concedidos:
            return True
        return self.usuario is not None and self.usuario.has_perm(permiso)

    def exigir(self, permiso: str, para: str) -> None:
        if not self.puede(permiso):
            raise SinPermiso(f"Su perfil no permite {para}.")


SISTEMA = Actor.con_todo("Relevo")


def crear_roles() -> None:
    """A role that exists keeps its edits, and gains only the permissions that no role holds yet."""
    permisos = Permission.objects.filter(content_type__app_label__in=[*_APLICACIONES, "auth", "axes"])
    por_nombre = {f"{p.content_type.app_label}.{p.codename}": p for p in permisos.select_related("content_type")}
    nuevos = set(permisos.filter(group=None))
    de_lectura = [nombre for nombre in por_nombre if nombre.startswith(tuple(f"{a}.view_" for a in _APLICACIONES))]
    for rol, propios in ROLES.items():
        grupo, creado = Group.objects.get_or_create(name=rol)
        nombres = {ADMINISTRACION: list(por_nombre), CUADRILLA: []}.get(rol, de_lectura)
        suyos = {por_nombre[nombre] for nombre in (*nombres, *propios)}
        grupo.permissions.add(*(suyos if creado else suyos & nuevos))
