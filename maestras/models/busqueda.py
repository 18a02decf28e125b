from django.db import models


class TextoDePunto(models.Model):
    """The words that find a point under one of its holders: see maestras.registro.indice.

    On SQLite, triggers keep its index. A migration that remade this table would drop them.
    """

    punto = models.ForeignKey("maestras.PuntoSuministro", models.CASCADE, related_name="+")
    texto = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.texto
