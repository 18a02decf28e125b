"""Reference tables: the CNMC's codes, holidays and fees."""

from django.core.validators import MinValueValidator
from django.db import models

from maestras.models.agentes import COMUNIDADES, Sector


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
    """An official holiday has a row in each comunidad that keeps it. Any other is local."""

    fecha = models.DateField()
    nombre = models.CharField(max_length=120)
    municipio = models.CharField(
        max_length=5,
        blank=True,
        help_text="Las cinco cifras del INE, como 28079. Sin municipio ni comunidad, es festivo para la "
        "distribuidora, cuyos plazos alarga, y en todos sus municipios.",
    )
    comunidad = models.CharField(
        max_length=2, blank=True, choices=COMUNIDADES, help_text="Solo si es del calendario nacional o autonómico."
    )
    estimado = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["fecha", "comunidad", "municipio"]
        constraints = [
            models.UniqueConstraint(
                fields=["fecha", "comunidad", "municipio"],
                name="festivo_unico",
                violation_error_message="Ese día ya es festivo en ese lugar.",
            ),
            models.CheckConstraint(
                condition=models.Q(comunidad="") | models.Q(municipio=""),
                name="festivo_oficial_o_local",
                violation_error_message="Indique el municipio, si es local, o la comunidad, pero no los dos.",
            ),
        ]

    def __str__(self) -> str:
        return " · ".join(filter(None, (f"{self.fecha:%d/%m/%Y}", self.nombre, self.comunidad or self.municipio)))


class DerechoReconexion(models.Model):
    sector = models.CharField(
        max_length=12, choices=Sector, blank=True, help_text="En blanco, el que no tenga su propia fila."
    )
    desde = models.DateField("en vigor desde")
    importe = models.DecimalField("importe (€)", max_digits=8, decimal_places=2, validators=[MinValueValidator(0)])

    class Meta:
        verbose_name = "derecho de reconexión"
        verbose_name_plural = "derechos de reconexión"
        ordering = ["-desde"]
        constraints = [
            models.UniqueConstraint(
                fields=["sector", "desde"],
                name="derecho_de_reconexion_unico",
                violation_error_message="Ya existe un derecho de reconexión desde ese día.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.importe} € desde el {self.desde:%d/%m/%Y}"
