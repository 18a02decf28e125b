"""Meters and their readings."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.dates import MONTHS

from maestras.herramientas import reloj
from maestras.models.de_lote import DeLote

PRINCIPAL = 1
PERIODOS = ("p1", "p2", "p3", "p4", "p5", "p6")
# Table 35: how many periods each time-of-use scheme has. Table 42 numbers them after it, with 0 for the total.
PERIODOS_POR_DISCRIMINACION = {"1": 0, "2": 2, "3": 3, "4": 3, "6": 6, "8": 3, "9": 3, "A": 6}


class Contador(DeLote):
    punto = models.ForeignKey("maestras.PuntoSuministro", models.PROTECT, related_name="contadores")
    modelo = models.CharField(max_length=50, blank=True)
    tipo = models.CharField(max_length=7, blank=True)
    numero = models.CharField("número", max_length=18, blank=True)
    propiedad = models.CharField(max_length=2, blank=True)
    presion = models.DecimalField("presión (bar)", max_digits=8, decimal_places=3, null=True, blank=True)
    digitos = models.PositiveSmallIntegerField(
        "dígitos enteros", null=True, blank=True, validators=[MinValueValidator(3), MaxValueValidator(11)]
    )
    marca = models.CharField(max_length=3, blank=True)
    equipo = models.CharField("tipo de equipo de medida", max_length=3, blank=True)
    precinto = models.CharField(max_length=8, blank=True)
    fabricacion = models.PositiveSmallIntegerField("año de fabricación", null=True, blank=True)
    discriminacion = models.CharField("discriminación horaria", max_length=1, blank=True)
    posicion = models.PositiveSmallIntegerField(
        "posición", default=PRINCIPAL, validators=[MinValueValidator(PRINCIPAL)], help_text="1 es el principal."
    )
    desde = models.DateField("instalado el", null=True, blank=True)
    hasta = models.DateField("retirado el", null=True, blank=True)

    class Meta:
        verbose_name_plural = "contadores"
        # Not unique: stored data may have one number on two points.
        indexes = [
            models.Index(
                models.Func("numero", template="UPPER(LTRIM(%(expressions)s, '0'))"),
                condition=Q(hasta=None),
                name="contador_por_numero",
            )
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["punto", "posicion"],
                condition=Q(hasta=None),
                name="un_contador_instalado",
                violation_error_message="El punto ya tiene un contador instalado en esa posición.",
            )
        ]

    def __str__(self) -> str:
        return f"Contador {self.numero}"


def puesto_el(contadores: Iterable[Contador], fecha: date, posicion: int = PRINCIPAL) -> Contador | None:
    """The one that was in that position on that day. On the day of a change, the new one."""
    hallado = None
    for uno in contadores:
        estaba = uno.posicion == posicion and (uno.desde or fecha) <= fecha and not (uno.hasta and uno.hasta <= fecha)
        # One with no known start was not there before the one that it replaced had gone.
        if estaba and (hallado is None or (uno.hasta or date.max) < (hallado.hasta or date.max)):
            hallado = uno
    return hallado


def _valor(nombre: str) -> "models.DecimalField[Decimal | int | None, Decimal | None]":
    return models.DecimalField(
        nombre, max_digits=14, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )


class Lectura(DeLote):
    """What a meter showed on a day: m³ in gas; in electricity, a total or a value for each period."""

    class Tipo(models.TextChoices):
        REAL = "real", "Real"
        CLIENTE = "cliente", "Del cliente"
        ESTIMADA = "estimada", "Estimada"

    class Magnitud(models.TextChoices):
        CONSUMO = "AE", "Consumo"
        EXPORTADA = "AS", "Energía exportada"
        REACTIVA = "R1", "Reactiva, cuadrante 1"
        REACTIVA_2 = "R2", "Reactiva, cuadrante 2"
        REACTIVA_3 = "R3", "Reactiva, cuadrante 3"
        REACTIVA_4 = "R4", "Reactiva, cuadrante 4"
        MAXIMETRO = "PM", "Potencia máxima"
        EXCESOS = "EP", "Excesos de potencia"

    # They do not accumulate, so they go up and down.
    DE_POTENCIA = (Magnitud.MAXIMETRO, Magnitud.EXCESOS)

    punto = models.ForeignKey("maestras.PuntoSuministro", models.PROTECT, related_name="lecturas", db_index=False)
    # Empty if the register had no meter for the point. It is then of the first one recorded.
    contador = models.ForeignKey(Contador, models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    fecha = models.DateField()
    tipo = models.CharField(max_length=8, choices=Tipo, default="real")
    magnitud = models.CharField(max_length=2, choices=Magnitud, default="AE")
    valor = _valor("lectura")
    p1 = _valor("P1")
    p2 = _valor("P2")
    p3 = _valor("P3")
    p4 = _valor("P4")
    p5 = _valor("P5")
    p6 = _valor("P6")
    codigo = models.CharField(
        "código de la CNMC", max_length=2, blank=True, help_text="Su tipo o procedencia. En blanco, se deduce del tipo."
    )
    confirmada = models.BooleanField("admitida aunque no es verosímil", default=False)
    solicitud = models.CharField("solicitud que la envió", max_length=30, blank=True, editable=False)
    # The inputs of an estimate.
    calculo = models.JSONField(null=True, blank=True, editable=False)
    # Each `huella` that it had before a correction, so that an old table does not put one back.
    sustituidas = models.JSONField(null=True, blank=True, editable=False)
    # For the reports as at a day. An earlier release kept none.
    anotada_el = models.DateField(null=True, default=reloj.hoy, editable=False)

    class Meta:
        indexes = [
            models.Index(fields=["punto", "fecha"], name="lectura_del_punto"),
            models.Index(fields=["punto"], condition=~Q(solicitud="") | Q(confirmada=True), name="lectura_senalada"),
        ]

    def __str__(self) -> str:
        return f"Lectura del {self.fecha:%d/%m/%Y}"

    @property
    def periodos(self) -> list[Decimal | None]:
        """From P1 to the last that it has."""
        if (valores := [self.p1, self.p2, self.p3, self.p4, self.p5, self.p6]) == [None] * 6:
            return []
        while valores[-1] is None:
            valores.pop()
        return valores

    @property
    def valores(self) -> list[Decimal | None]:
        return self.periodos or [self.valor]

    @property
    def total(self) -> Decimal:
        return sum(filter(None, self.valores), Decimal(0))

    @property
    def huella(self) -> str:
        return ";".join("" if valor is None else f"{valor:.2f}" for valor in self.valores)

    def sustituir_a(self, guardada: "Lectura") -> None:
        """It is about to be written over that one."""
        self.sustituidas = list(dict.fromkeys([*(guardada.sustituidas or ()), guardada.huella]))


class PesoMensual(models.Model):
    """How estimates share a year's gas among its days."""

    mes = models.PositiveSmallIntegerField(primary_key=True, choices=list(MONTHS.items()))
    peso = models.DecimalField(
        "peso de cada día",
        max_digits=7,
        decimal_places=3,
        default=1,
        validators=[MinValueValidator(Decimal("0.001"))],
        help_text="Solo cuenta la proporción: un día de peso 3 consume el triple que uno de peso 1.",
    )

    class Meta:
        verbose_name = "peso mensual del consumo de gas"
        verbose_name_plural = "pesos mensuales del consumo de gas"
        ordering = ["mes"]

    def __str__(self) -> str:
        return str(self.get_mes_display())

    @classmethod
    def completar(cls) -> None:
        PesoMensual.objects.bulk_create([PesoMensual(mes=mes) for mes in MONTHS], ignore_conflicts=True)

    @classmethod
    def del_ano(cls) -> tuple[Decimal, ...]:
        pesos = dict(cls.objects.values_list("mes", "peso"))
        return tuple(pesos.get(mes, Decimal(1)) for mes in MONTHS)
