"""The claims' master tables, and what a claim gathers while it is handled."""

from datetime import date

from django.db import models
from django.db.models import Q

from atr.models import Solicitud


class TipoReclamacion(models.Model):
    codigo = models.CharField("código", max_length=2, primary_key=True)
    nombre = models.CharField(max_length=120)

    class Meta:
        verbose_name = "tipo de reclamación"
        verbose_name_plural = "tipos de reclamación"
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"


class Subtipo(models.Model):
    codigo = models.CharField("código", max_length=3, primary_key=True)
    tipo = models.ForeignKey(TipoReclamacion, models.PROTECT, related_name="subtipos")
    nombre = models.CharField(max_length=200)
    # Keys of reclamaciones.campos_minimos.CAMPOS.
    campos_minimos = models.JSONField("campos mínimos", default=list, blank=True)

    class Meta:
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"


class DetalleResolucion(models.Model):
    codigo = models.CharField("código", max_length=7, primary_key=True, help_text="Subtipo, resultado y número.")
    nombre = models.CharField(max_length=100)

    class Meta:
        verbose_name = "detalle de resolución"
        verbose_name_plural = "detalles de resolución"
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"

    @property
    def resultado(self) -> str:
        return self.codigo[3:5]


class Comunicacion(models.Model):
    """An A25. A request for information is open until an A26 answers it."""

    class Clase(models.TextChoices):
        RETIPIFICACION = "01", "Retipificación"
        PETICION = "02", "Petición de información"
        INFORMACION = "04", "Información"
        PETICION_PARA_RETIPIFICAR = "05", "Petición para retipificar"

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="comunicaciones")
    numero = models.PositiveSmallIntegerField("número")
    clase = models.CharField(max_length=2, choices=Clase)
    momento = models.DateTimeField()
    autor = models.CharField(max_length=170)
    texto = models.TextField(blank=True)
    tipo_informacion = models.CharField("información pedida", max_length=2, blank=True)
    subtipo = models.CharField("nuevo subtipo", max_length=3, blank=True)
    limite = models.DateField("último día", null=True, blank=True)
    respondida_el = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "comunicación"
        verbose_name_plural = "comunicaciones"
        default_permissions = ("view",)
        ordering = ["numero"]
        constraints = [
            models.UniqueConstraint(fields=["solicitud", "numero"], name="comunicacion_numerada"),
            models.UniqueConstraint(
                fields=["solicitud"], condition=Q(limite__isnull=False, respondida_el=None), name="una_peticion_abierta"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.numero:02d} · {self.get_clase_display()}"

    def agotada(self, hoy: date) -> bool:
        return self.limite is not None and self.respondida_el is None and hoy > self.limite


class AccionPendiente(models.Model):
    """Something to do before closing: a visit, a rebilling…"""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="acciones_anotadas")
    numero = models.PositiveSmallIntegerField("número")
    texto = models.TextField()
    anotada_el = models.DateField()
    completada_el = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "acción pendiente"
        verbose_name_plural = "acciones pendientes"
        default_permissions = ("view",)
        ordering = ["numero"]
        constraints = [models.UniqueConstraint(fields=["solicitud", "numero"], name="accion_numerada")]

    def __str__(self) -> str:
        return f"{self.numero} · {self.texto}"
