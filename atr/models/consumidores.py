"""What the distributor must tell consumers themselves."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from atr.models.explotacion import Correo
from atr.models.solicitud import Solicitud
from maestras.models import Direccion


class Remesa(models.Model):
    """One export of the notices that staff must post. What it holds never changes."""

    creada_en = models.DateTimeField("preparada el")
    actor = models.CharField("quién", max_length=170)
    descargada = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Remesa {self.pk}"


class AvisoAlConsumidor(models.Model):
    """It goes by e-mail if it can, and otherwise waits for staff: see atr.nucleo.avisos_al_consumidor."""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="avisos_al_consumidor")
    creado_en = models.DateTimeField("creado el")
    asunto = models.CharField(max_length=120)
    texto = models.TextField()
    # Whom it is for, as they were then: the contract may have another holder by the time that it is posted.
    nombre = models.CharField(max_length=250, blank=True)
    telefono = models.CharField("teléfono", max_length=20, blank=True)
    # The parts of a `Direccion` that are known, with `apartado` and `pais`.
    direccion = models.JSONField("dirección")
    correo = models.ForeignKey(Correo, models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    remesa = models.ForeignKey(Remesa, models.PROTECT, null=True, blank=True, related_name="avisos")
    atendido_en = models.DateTimeField("dado por enviado el", null=True, blank=True)
    atendido_por = models.CharField("dado por enviado por", max_length=170, blank=True)

    class Meta:
        verbose_name = "aviso al consumidor"
        verbose_name_plural = "avisos a consumidores"
        default_permissions = ()
        indexes = [
            models.Index(fields=["correo", "id"], condition=Q(atendido_en=None), name="aviso_sin_atender"),
            # Deleting an e-mail looks for its notice.
            models.Index(fields=["correo"], condition=Q(correo__isnull=False), name="aviso_con_correo"),
        ]

    def __str__(self) -> str:
        return self.asunto

    @property
    def postal(self) -> Direccion:
        return Direccion(*(self.direccion.get(campo, "") for campo in Direccion._fields))

    @property
    def sale_por_correo(self) -> bool:
        return self.correo is not None and self.correo.caduca_en > timezone.now()
