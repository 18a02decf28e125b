"""Django admin as one more section of Relevo, behind the same login."""

import re
from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator

_ORDEN = ("maestras", "reclamaciones", "atr", "auth")
_DE_UNA_TABLA = re.compile(r"\.(view|change|add)_")


class Sitio(admin.AdminSite):
    site_title = site_header = "Relevo"
    index_title = "Datos maestros"
    empty_value_display = "—"
    # It would leave the wide lists no room on a laptop.
    enable_nav_sidebar = False

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        # Whoever could add a django-q schedule could run any Python function.
        if not getattr(admin_class, "__module__", "").startswith("django_q."):
            super().register(model_or_iterable, admin_class, **options)

    def has_permission(self, request: HttpRequest) -> bool:
        """A role with a table to open is enough: `is_staff` plays no part."""
        return request.user.is_superuser or any(map(_DE_UNA_TABLA.search, request.user.get_all_permissions()))

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not request.user.is_authenticated:
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password_change")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        aplicaciones = super().get_app_list(request, app_label)
        puestos = {nombre: puesto for puesto, nombre in enumerate(_ORDEN)}
        return sorted(aplicaciones, key=lambda una: puestos.get(una["app_label"], len(puestos)))
