"""Users and roles. A user has roles and nothing else: no `is_staff`, and no permissions of their own."""

from typing import Any

from axes.utils import reset
from django import forms
from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from atr.nucleo.permisos import ADMINISTRACION

_PARA_QUE = {
    "Consulta": "lo ve todo, y no cambia nada",
    "Contratación": "acepta, rechaza y activa solicitudes, y usa el buzón",
    "Campo": "lleva los trabajos y las incidencias, y activa",
    "Reclamaciones": "tramita las reclamaciones, y usa el buzón",
    "Supervisión": "todo lo anterior, y resuelve las anulaciones",
    ADMINISTRACION: "todo, con los datos maestros y los usuarios",
}
_VERBOS = {"add": "Añadir", "change": "Modificar", "delete": "Borrar", "view": "Ver"}
_CON_PANTALLA = ("atr", "maestras", "reclamaciones", "auth")

admin.site.unregister([User, Group])
# Staff know them as "perfiles". Migrations do not read these attributes.
Group._meta.verbose_name, Group._meta.verbose_name_plural = "perfil", "perfiles"
Group._meta.app_config.verbose_name = "Usuarios y perfiles"
User._meta.get_field("groups").verbose_name = "perfiles"


class Casillas(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        if isinstance(obj, Group):
            return f"{obj.name}: {_PARA_QUE[obj.name]}" if obj.name in _PARA_QUE else obj.name
        # Django names the standard permissions in English.
        verbo, modelo = _VERBOS.get(obj.codename.partition("_")[0]), obj.content_type.model_class()
        return f"{verbo} {modelo._meta.verbose_name_plural}" if verbo and modelo else str(obj.name)


@admin.register(User)
class UsuarioAdmin(UserAdmin):
    list_display = ("username", "first_name", "last_name", "perfiles", "is_active", "last_login")
    list_filter = ("groups", "is_active")
    filter_horizontal = ()
    actions = ("desbloquear",)
    _PERSONA: Any = ("Persona", {"fields": ("first_name", "last_name", "email")})
    fieldsets = ((None, {"fields": ("username", "clave", "is_active", "groups")}), _PERSONA)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "groups")}), _PERSONA)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        # The history names people by their user name. And nobody can shut themselves out.
        propios = ("is_active", "groups") if obj == request.user else ()
        return ("username", "clave", *propios) if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return Casillas(Group.objects.order_by("pk"), label="Perfiles", required=False)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return _sin_adornos(super().formfield_for_dbfield(db_field, request, **kwargs))

    @admin.display(description="contraseña")
    def clave(self, usuario: User) -> str:
        url = reverse("admin:auth_user_password_change", args=[usuario.pk])
        return format_html('<a href="{}">Ponerle una nueva</a>', url)

    @admin.display(description="perfiles")
    def perfiles(self, usuario: User) -> str:
        return "Superusuario" if usuario.is_superuser else ", ".join(grupo.name for grupo in usuario.groups.all())

    @admin.action(description="Desbloquear tras demasiados intentos", permissions=["change"])
    def desbloquear(self, request: HttpRequest, usuarios: QuerySet[User]) -> None:
        for usuario in usuarios:
            reset(username=usuario.username)
        self.message_user(request, "Ya pueden volver a intentarlo.")


@admin.register(Group)
class PerfilAdmin(GroupAdmin):
    filter_horizontal = ()

    def formfield_for_manytomany(self, db_field: Any, request: Any = None, **kwargs: Any) -> Any:
        permisos = Permission.objects.filter(content_type__app_label__in=_CON_PANTALLA).select_related("content_type")
        return Casillas(permisos, label="Permisos", required=False)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return _sin_adornos(super().formfield_for_dbfield(db_field, request, **kwargs))


def _sin_adornos(campo: Any) -> Any:
    """The admin's wrapper for related fields would hide that the checkboxes are one group."""
    if isinstance(campo, Casillas):
        campo.widget = getattr(campo.widget, "widget", campo.widget)
    return campo
