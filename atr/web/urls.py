from django.contrib.auth.views import LogoutView
from django.urls import include, path

from atr.web import sesion
from atr.web.ficha import mensajes, puntos, vistas

urlpatterns = [
    path("entrar/", sesion.Entrar.as_view(), name="login"),
    path("salir/", LogoutView.as_view(), name="logout"),
    path("clave/", sesion.CambiarClave.as_view(), name="password_change"),
    path("salud/", sesion.salud, name="salud"),
    path("solicitudes/<int:pk>/", vistas.solicitud, name="solicitud"),
    path("solicitudes/<int:pk>/accion/<slug:nombre>/", vistas.accion, name="accion"),
    path("solicitudes/<int:pk>/nota/", vistas.anotar, name="anotar_solicitud"),
    path("solicitudes/<int:pk>/asignar/", vistas.asignar, name="asignar_solicitud"),
    path("solicitudes/<int:pk>/recibido/", mensajes.recibido, name="ver_recibido"),
    path("solicitudes/seguimientos/<int:pk>/", mensajes.seguimiento, name="ver_seguimiento"),
    path("solicitudes/enviados/<int:pk>/", mensajes.enviado, name="ver_enviado"),
    path("puntos/<str:cups>/", puntos.punto, name="punto"),
    path("", include("atr.web.rutas_de_trabajo")),
]
