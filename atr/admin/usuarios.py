"""Users and roles. A user has roles and nothing else: no `is_staff`, and no permissions of their own."""

from typing import Any

from axes.utils import reset
from django import forms
from django.contrib import admin, messages
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.models import Group, Permission, User
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from atr.nucleo.permisos import ADMINISTRACION
from maestras.admin.base import SinPisarCambios
from maestras.herramientas.errores import ErrorDeNegocio

_PARA_QUE = {
    "Consulta": "lo consulta todo, pero no cambia nada ni descarga listas",
    "Contratación": "acepta, rechaza y activa solicitudes, y usa el buzón",
    "Campo": "solo ve los trabajos de campo; lleva sus incidencias, y los activa",
    "Reclamaciones": "tramita las reclamaciones, y usa el buzón",
    "Supervisión": "todo lo anterior; resuelve anulaciones, autoriza cortes retenidos y descarga el registro",
    ADMINISTRACION: "todo, con los datos maestros y los usuarios",
}
_VERBOS = {"add": "Añadir", "change": "Modificar", "delete": "Borrar", "view": "Ver"}
_CON_PANTALLA = ("atr", "maestras", "reclamaciones", "auth")
_DE_ADMINISTRAR = ("auth.change_user", "auth.change_group")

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


class SinQuedarseFuera(SinPisarCambios):
    """Undoes a save that would shut out whoever makes it, or leave nobody to administer."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return super().changeform_view(request, *args, **kwargs)
        try:
            with transaction.atomic():
                # One save at a time, or two administrators could each deactivate the other.
                list(User.objects.select_for_update(no_key=True).order_by("pk").values_list("pk"))
                return super().changeform_view(request, *args, **kwargs)
        except ErrorDeNegocio as error:
            messages.error(request, f"No se ha guardado nada. {error}")
            return redirect(request.get_full_path())

    def save_related(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().save_related(request, *args, **kwargs)
        # The request's user still has the permissions that it came in with.
        ahora = User.objects.get(username=request.user.get_username())
        if not (ahora.is_active and ahora.has_perms([uno for uno in _DE_ADMINISTRAR if request.user.has_perm(uno)])):
            raise ErrorDeNegocio("Usted se quedaría sin poder administrar los usuarios y los perfiles.")


@admin.register(User)
class UsuarioAdmin(SinQuedarseFuera, UserAdmin):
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

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if not (change and "is_active" in form.changed_data):
            return
        if obj.is_superuser and not User.objects.filter(is_superuser=True, is_active=True).exists():
            raise ErrorDeNegocio("Es el último superusuario activo: cree antes otro, con la orden «createsuperuser».")
        # Django only ignores an inactive user's sessions, which would work again with the user.
        for sesion in Session.objects.filter(expire_date__gt=timezone.now()):
            if sesion.get_decoded().get(SESSION_KEY) == str(obj.pk):
                sesion.delete()

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return Casillas(Group.objects.order_by("pk"), label="Perfiles", required=False)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return sin_adornos(super().formfield_for_dbfield(db_field, request, **kwargs))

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
class PerfilAdmin(SinQuedarseFuera, GroupAdmin):
    filter_horizontal = ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        if obj and (obj.name == ADMINISTRACION or obj.user_set.filter(pk=request.user.pk).exists()):
            return False
        return super().has_delete_permission(request, obj)

    def formfield_for_manytomany(self, db_field: Any, request: Any = None, **kwargs: Any) -> Any:
        permisos = Permission.objects.filter(content_type__app_label__in=_CON_PANTALLA).select_related("content_type")
        return Casillas(permisos, label="Permisos", required=False)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return sin_adornos(super().formfield_for_dbfield(db_field, request, **kwargs))


def sin_adornos(campo: Any) -> Any:
    """The admin's wrapper for related fields would hide that the checkboxes are one group."""
    if isinstance(campo, forms.ModelMultipleChoiceField):
        campo.widget = getattr(campo.widget, "widget", campo.widget)
    return campo
