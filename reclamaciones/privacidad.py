"""Whose the claims' own tables are: see atr.privacidad.declaracion."""

from django.db.models import Q

from atr.privacidad.declaracion import de_la_solicitud, de_nadie
from reclamaciones.models import SIN_PAGAR

de_la_solicitud(
    "reclamaciones.Comunicacion",
    "Comunicaciones de reclamaciones",
    texto="texto",
    registro="aportado",
    neutras="autor tipo_informacion tipo subtipo campos_pedidos",
)
de_la_solicitud(
    "reclamaciones.AccionPendiente",
    "Acciones de reclamaciones",
    texto="texto causa",
    pendientes=(Q(completada_el=None, cancelada_el=None), "una acción pendiente"),
)
de_la_solicitud(
    "reclamaciones.Resolucion",
    "Resoluciones de reclamaciones",
    texto="texto",
    propias="nombre documento iban",
    neutras="detalle nombre_del_detalle",
    a_nombre_de="documento",
    pendientes=(SIN_PAGAR, "una compensación sin pagar"),
)
de_la_solicitud("reclamaciones.Documento", "Documentos de reclamaciones", texto="url", neutras="tipo")
de_nadie("reclamaciones.TipoReclamacion", "clave codigo nombre")
de_nadie("reclamaciones.Subtipo", "clave codigo nombre campos_minimos")
de_nadie("reclamaciones.DetalleResolucion", "clave codigo nombre")
