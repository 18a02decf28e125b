from django.contrib import admin
from django.urls import include, path

admin.autodiscover()

urlpatterns = [
    path("admin/", admin.site.urls),
    path("", include("atr.web.urls")),
    path("reclamaciones/", include("reclamaciones.paginas")),
]

handler400 = "atr.web.errores.peticion_incorrecta"
handler500 = "atr.web.errores.fallo"
