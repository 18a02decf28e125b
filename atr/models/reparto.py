from django.conf import settings
from django.db import models

from atr.models.solicitud import Solicitud


class Atencion(models.Model):
    """The request to which a queue has sent a clerk. It keeps the queue from sending another, and bars nothing."""

    usuario = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    solicitud = models.OneToOneField(Solicitud, models.CASCADE, related_name="atencion")
    hasta = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.usuario)
