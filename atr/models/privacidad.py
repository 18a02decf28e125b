"""Holds, and the record of erasures. Their rules are in `atr.privacidad`."""

from django.db import models
from django.db.models import Q

from atr.models.buzon import Fichero

# The code of the step that an erasure leaves in a request's history.
ANONIMIZAR = "anonimizar"
# In place of an erased value.
TACHADO = "[anonimizado]"


class Custodia(models.Model):
    """A supervisor's order to keep a person's data, for a lawsuit or an inspection."""

    documento = models.CharField(max_length=20, db_index=True)
    motivo = models.TextField()
    puesta_en = models.DateTimeField("puesta el")
    puesta_por = models.CharField(max_length=170)
    levantada_en = models.DateTimeField("levantada el", null=True, blank=True)
    levantada_por = models.CharField(max_length=170, blank=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["documento"], condition=Q(levantada_en=None), name="una_custodia_en_vigor")
        ]

    def __str__(self) -> str:
        return f"Custodia {self.pk}"


class Anonimizacion(models.Model):
    """One run of the erasure. It names nobody."""

    actor = models.CharField("quién", max_length=170)
    pedida_en = models.DateTimeField("pedida el")
    limite = models.DateField("de lo terminado antes del")
    de_una_persona = models.BooleanField(default=False)
    # Confirmed on the page, and not yet carried out.
    encargada = models.BooleanField(default=False)
    personas = models.PositiveIntegerField(default=0)
    # The rows changed, by their kind's title.
    recuentos = models.JSONField(default=dict)
    # Empty while the mailbox's folders or the database's free space may still hold a copy.
    terminada_en = models.DateTimeField("terminada el", null=True, blank=True)

    class Meta:
        verbose_name = "anonimización"
        verbose_name_plural = "anonimizaciones"
        default_permissions = ()

    def __str__(self) -> str:
        return f"Anonimización {self.pk}"


class FicheroAnonimizado(models.Model):
    """An erasure has rewritten that file. The digest of what it was finds its copy in the mailbox's folders."""

    fichero = models.ForeignKey(Fichero, models.CASCADE, related_name="anonimizaciones")
    huella = models.CharField(max_length=32, db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.huella
