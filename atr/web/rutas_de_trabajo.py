"""The routes of the daily work: lists, mailbox, reports and search."""

from django.urls import path
from django.views.generic import TemplateView

from atr.web.acceso import requiere

_vacia = requiere()(TemplateView.as_view(template_name="base.html"))

urlpatterns = [
    path("", _vacia, name="hoy"),
    path("solicitudes/", _vacia, name="solicitudes"),
    path("activaciones/", _vacia, name="activaciones"),
    path("buzon/", _vacia, name="buzon"),
    path("informes/", _vacia, name="informes"),
    path("buscar/", _vacia, name="buscar"),
]
