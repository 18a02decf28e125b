"""The log of who read personal data. It names points and requests, never a holder, so no erasure need touch it.

Triggers refuse to change or delete a row. SQLite drops them when a migration alters one of these tables.
"""

from django.db import models

from atr.models.solicitud import Solicitud
from maestras.models import SoloAnadir


class Acceso(SoloAnadir):
    """One page, download or command."""

    class Via(models.TextChoices):
        PAGINA = "pagina", "Página"
        ADMINISTRACION = "administracion", "Administración"
        DESCARGA = "descarga", "Descarga"
        ORDEN = "orden", "Orden"

    # So that an entry that is stored twice is still one.
    marca = models.UUIDField(unique=True)
    momento = models.DateTimeField("cuándo", db_index=True)
    quien = models.CharField("quién", max_length=170)
    via = models.CharField("vía", max_length=14, choices=Via)
    que = models.CharField("qué", max_length=120)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["quien", "momento"], name="acceso_quien")]

    def __str__(self) -> str:
        return f"Acceso de {self.quien}"


class AccesoAUno(SoloAnadir):
    """A CUPS that it showed, or a request that has none."""

    acceso = models.ForeignKey(Acceso, models.PROTECT, related_name="sueltos")
    cups = models.CharField("CUPS", max_length=20, blank=True)
    solicitud = models.ForeignKey(Solicitud, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["cups", "acceso"], name="acceso_cups")]

    def __str__(self) -> str:
        return self.cups or f"Solicitud {self.solicitud_id}"


class AccesoAMuchos(SoloAnadir):
    """Which of a block of consecutive point ids a large export held: a million points take 245 rows."""

    PUNTOS_POR_BLOQUE = 4096

    acceso = models.ForeignKey(Acceso, models.PROTECT, related_name="bloques")
    bloque = models.BigIntegerField(db_index=True)
    cuantos = models.PositiveSmallIntegerField()
    # A bit for each id, in hexadecimal, lowest digit first. As text, both databases can test one.
    mapa = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Bloque {self.bloque}"
