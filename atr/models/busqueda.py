"""What the search box knows of requests and of refused files."""

from django.db import models

from atr.models.buzon import Fichero
from atr.models.solicitud import Solicitud


class TextoDeSolicitud(models.Model):
    """The words that find a request: see atr.nucleo.indice.

    On SQLite, triggers keep its index. A migration that remade this table would drop them.
    """

    solicitud = models.ForeignKey(Solicitud, models.CASCADE, related_name="+")
    texto = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.texto


class SenaDeFichero(models.Model):
    """A CUPS or a reference in a file that did not enter: see atr.buzon.rechazados."""

    fichero = models.ForeignKey(Fichero, models.CASCADE, related_name="+")
    valor = models.CharField(max_length=20)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["valor"], name="sena_de_fichero")]

    def __str__(self) -> str:
        return self.valor
