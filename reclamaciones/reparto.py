"""The pending actions of someone who can no longer handle claims become nobody's, which everyone sees."""

from typing import Any

from django.contrib.auth.models import User

from atr.nucleo.permisos import RECLAMACIONES
from reclamaciones.models import POR_COMPLETAR, AccionPendiente


def soltar_las_acciones(**aviso: Any) -> None:
    pendientes = AccionPendiente.objects.filter(POR_COMPLETAR)
    for usuario in User.objects.filter(pk__in=pendientes.values("responsable")):
        if not usuario.has_perm(RECLAMACIONES):
            pendientes.filter(responsable=usuario).update(responsable=None)
