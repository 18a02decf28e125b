"""Files attached to a request."""

from django.db import models

from atr.models.solicitud import Solicitud


class SinContenido(models.Manager["Adjunto"]):
    def get_queryset(self) -> models.QuerySet["Adjunto"]:
        return super().get_queryset().defer("contenido")


class Adjunto(models.Model):
    """It lives in the database: a backup or a move carries it, and deleting the row leaves no file behind."""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="adjuntos")
    momento = models.DateTimeField()
    autor = models.CharField(max_length=170)
    nombre = models.CharField(max_length=120)
    tamano = models.PositiveIntegerField("tamaño")
    # The media type of an image that Relevo has redrawn. Anything else has none, and is only downloaded.
    imagen = models.CharField(max_length=10, blank=True)
    contenido = models.BinaryField()

    objects = SinContenido()

    class Meta:
        default_permissions = ()
        ordering = ["id"]

    def __str__(self) -> str:
        return self.nombre
