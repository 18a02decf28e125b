"""The routes of the daily work: lists, mailbox, reports and search."""

from django.urls import path

from atr.web import activaciones, buzon, enviados, hoy, informes, listas, seleccion, tablas_maestras

urlpatterns = [
    path("", hoy.hoy, name="hoy"),
    path("solicitudes/", listas.solicitudes, name="solicitudes"),
    path("solicitudes/asignar/", seleccion.asignar, name="asignar_seleccion"),
    path("solicitudes/tramitar/", seleccion.tramitar, name="tramitar_seleccion"),
    path("activaciones/", activaciones.activaciones, name="activaciones"),
    path("activaciones/hoja/", activaciones.subir_lecturas, name="subir_lecturas"),
    path("buscar/", listas.buscar, name="buscar"),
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
