from django.contrib.auth.views import LogoutView
from django.urls import path

from atr.web import activaciones, buzon, enviados, hoy, informes, seleccion, sesion, solicitudes, tablas_maestras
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
    path("", hoy.hoy, name="hoy"),
    path("solicitudes/", solicitudes.solicitudes, name="solicitudes"),
    path("solicitudes/asignar/", seleccion.asignar, name="asignar_seleccion"),
    path("solicitudes/tramitar/", seleccion.tramitar, name="tramitar_seleccion"),
    path("activaciones/", activaciones.activaciones, name="activaciones"),
    path("activaciones/hoja/", activaciones.subir_lecturas, name="subir_lecturas"),
    path("buscar/", solicitudes.buscar, name="buscar"),
    path("buzon/", buzon.buzon, name="buzon"),
    path("buzon/subir/", buzon.subir, name="subir"),
    path("buzon/cargas/<int:pk>/", buzon.carga, name="carga"),
    path("buzon/ficheros/", buzon.ficheros, name="ficheros"),
    path("buzon/ficheros/<int:pk>/", buzon.fichero, name="fichero"),
    path("buzon/ficheros/<int:pk>/descargar/", buzon.descargar_fichero, name="descargar_fichero"),
    path("buzon/ficheros/<int:pk>/reintentar/", buzon.reintentar, name="reintentar_fichero"),
    path("buzon/ficheros/<int:pk>/atender/", buzon.atender, name="atender_fichero"),
    path("buzon/mensajes/", enviados.mensajes, name="mensajes"),
    path("buzon/mensajes/<int:pk>/descargar/", enviados.descargar_mensaje, name="descargar_mensaje"),
    path("buzon/mensajes/<int:pk>/reenviar/", enviados.reenviar_mensaje, name="reenviar_mensaje"),
    path("buzon/agentes/", tablas_maestras.cargar_agentes, name="cargar_agentes"),
    path("buzon/puntos/", tablas_maestras.cargar_puntos, name="cargar_puntos"),
    path("informes/", informes.informes, name="informes"),
]
