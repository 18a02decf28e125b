from django.db import models

from maestras.models import PuntoSuministro, SoloAnadir


class Llamada(SoloAnadir):
    """A note of a call about a point. Internal: it never goes into a message."""

    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, related_name="llamadas")
    momento = models.DateTimeField()
    autor = models.CharField(max_length=170)
    texto = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Llamada {self.pk}"
