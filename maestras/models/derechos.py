"""The regulated fees of an alta or a work order."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from maestras.models.agentes import Sector

ALTA = "alta"
# What a gas message's `unitimport` holds.
MAX_IMPORTE = 99_999


class Derecho(models.Model):
    """It stands until a later row has the same sector, job, concept and toll."""

    sector = models.CharField(max_length=12, choices=Sector)
    # `ALTA`, or the operation of a gas work order.
    trabajo = models.CharField(max_length=6)
    concepto = models.CharField(
        max_length=4, help_text="Su código de facturación de la CNMC: cuatro cifras en gas, y dos en electricidad."
    )
    descripcion = models.CharField("descripción", max_length=100)
    desde = models.DateField("en vigor desde")
    importe = models.DecimalField(
        "importe (€)",
        max_digits=11,
        decimal_places=6,
        validators=[MinValueValidator(0), MaxValueValidator(MAX_IMPORTE)],
        help_text="Sin impuestos. Con 0, deja de cobrarse desde ese día.",
    )
    peaje = models.CharField(
        "peaje o tarifa", max_length=3, blank=True, help_text="En blanco, todos los que no tengan su propia fila."
    )
    solo_nuevos = models.BooleanField("solo en un punto que nunca ha tenido contrato", default=False)
    por_kw = models.BooleanField("el importe es por kW de la mayor potencia contratada (electricidad)", default=False)
    nivel = models.CharField(
        "nivel (gas)",
        max_length=1,
        blank=True,
        choices={"0": "0 · Factura", "1": "1 · CUPS", "2": "2 · Unidad de medida", "3": "3 · Aparato de medida"},
    )
    periodicidad = models.CharField(
        "periodicidad (gas)",
        max_length=2,
        blank=True,
        choices={"01": "01 · Mensual", "02": "02 · Bimestral", "03": "03 · Anual", "04": "04 · Semestral"},
        help_text="El mensaje exige una, aunque el derecho se cobre una sola vez.",
    )

    class Meta:
        verbose_name = "derecho de un alta o una actuación"
        verbose_name_plural = "derechos de altas y actuaciones"
        ordering = ["sector", "trabajo", "concepto", "peaje", "-desde"]
        constraints = [
            models.UniqueConstraint(
                fields=["sector", "trabajo", "concepto", "peaje", "desde"],
                name="derecho_unico",
                violation_error_message="Ese concepto ya tiene un importe desde ese día, para ese trabajo y peaje.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.concepto} · {self.descripcion}, desde el {self.desde:%d/%m/%Y}"
