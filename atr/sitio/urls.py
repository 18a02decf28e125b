from django.contrib import admin
from django.urls import include, path

from atr.web.guia import guia

admin.autodiscover()

urlpatterns = [
    path("admin/", admin.site.urls),
    path("guia/", guia, name="guia"),
    path("", include("atr.web.urls")),
    path("reclamaciones/", include("reclamaciones.paginas")),
]

handler400 = "atr.web.errores.peticion_incorrecta"
handler500 = "atr.web.errores.fallo"
