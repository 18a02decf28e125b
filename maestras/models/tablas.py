"""Reference tables: the CNMC's codes, holidays and fees."""

from django.core.validators import MinValueValidator
from django.db import models


class Codigo(models.Model):
    tabla = models.CharField(max_length=40)
    codigo = models.CharField("código", max_length=10)
    etiqueta = models.CharField(max_length=300)
    procesos = models.JSONField("procesos a los que se aplica", default=list, blank=True)
    activo = models.BooleanField(default=True, help_text="Un código inactivo se sigue leyendo, pero no se ofrece.")

    class Meta:
        verbose_name = "código de la CNMC"
        verbose_name_plural = "códigos de la CNMC"
        ordering = ["tabla", "codigo"]
        constraints = [models.UniqueConstraint(fields=["tabla", "codigo"], name="codigo_unico")]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.etiqueta}"


class Festivo(models.Model):
    fecha = models.DateField(unique=True)
    nombre = models.CharField(max_length=120)
    oficial = models.BooleanField("del calendario nacional o autonómico", default=False, editable=False)

    class Meta:
        ordering = ["fecha"]

    def __str__(self) -> str:
        return f"{self.fecha:%d/%m/%Y} · {self.nombre}"


class DerechoReconexion(models.Model):
    desde = models.DateField("en vigor desde", unique=True)
    importe = models.DecimalField("importe (€)", max_digits=8, decimal_places=2, validators=[MinValueValidator(0)])

    class Meta:
        verbose_name = "derecho de reconexión"
        verbose_name_plural = "derechos de reconexión"
        ordering = ["-desde"]

    def __str__(self) -> str:
        return f"{self.importe} € desde el {self.desde:%d/%m/%Y}"
