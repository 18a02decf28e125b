"""Crews, and the visits that they are sent on. Their rules are in `atr.visitas`."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q

from atr.models.solicitud import Solicitud

MAX_VISITAS_AL_DIA = 999


class Cuadrilla(models.Model):
    codigo = models.CharField("código", max_length=12, unique=True)
    nombre = models.CharField(max_length=120)
    visitas_al_dia = models.PositiveSmallIntegerField(
        "visitas al día",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_VISITAS_AL_DIA)],
        help_text="Al citar una más, se avisa. En blanco, sin límite.",
    )
    activa = models.BooleanField(default=True, help_text="A la que no lo está no se le citan más visitas.")
    miembros = models.ManyToManyField(settings.AUTH_USER_MODEL, blank=True, related_name="cuadrillas")

    class Meta:
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"


class Visita(models.Model):
    """A request has at most one with no outcome, whose day is also its `fecha_visita`."""

    class Resultado(models.TextChoices):
        HECHA = "hecha", "Hecha"
        AUSENTE = "ausente", "No había nadie"
        IMPOSIBLE = "imposible", "No se pudo hacer"
        CAMBIADA = "cambiada", "Cambiada"
        ANULADA = "anulada", "Anulada"

    FALLIDAS = (Resultado.AUSENTE, Resultado.IMPOSIBLE)

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="citas")
    fecha = models.DateField(db_index=True)
    desde = models.TimeField(null=True, blank=True)
    hasta = models.TimeField(null=True, blank=True)
    cuadrilla = models.ForeignKey(Cuadrilla, models.PROTECT, null=True, blank=True, related_name="visitas")
    a_peticion = models.BooleanField("la retrasa el consumidor", default=False)
    resultado = models.CharField(max_length=9, choices=Resultado, blank=True)
    texto = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["solicitud"], condition=Q(resultado=""), name="una_visita_pendiente")
        ]

    def __str__(self) -> str:
        return f"{self.fecha:%d/%m/%Y}{', ' if self.franja else ''}{self.franja}"

    @property
    def franja(self) -> str:
        if self.desde and self.hasta:
            return f"de {self.desde:%H:%M} a {self.hasta:%H:%M}"
        if self.desde:
            return f"desde las {self.desde:%H:%M}"
        return f"hasta las {self.hasta:%H:%M}" if self.hasta else ""
