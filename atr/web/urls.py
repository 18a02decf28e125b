from django.contrib.auth.views import LogoutView
from django.urls import include, path
from django.views.generic import TemplateView

from atr.web import sesion
from atr.web.acceso import requiere

_vacia = requiere()(TemplateView.as_view(template_name="base.html"))

urlpatterns = [
    path("entrar/", sesion.Entrar.as_view(), name="login"),
    path("salir/", LogoutView.as_view(), name="logout"),
    path("clave/", sesion.CambiarClave.as_view(), name="password_change"),
    path("salud/", sesion.salud, name="salud"),
    path("solicitudes/<int:pk>/", _vacia, name="solicitud"),
    path("puntos/<str:cups>/", _vacia, name="punto"),
    path("", include("atr.web.rutas_de_trabajo")),
]
