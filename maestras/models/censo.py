"""The register's history as its reports count it: see `registro.censo`. None of it names a person."""

from typing import Any

from django.db import models
from django.db.models import F, Q

from maestras.models.agentes import Agente, Sector
from maestras.models.puntos import PuntoSuministro


def _clave(modelo: Any, *, null: bool = True) -> "models.ForeignKey[Any, Any]":
    """A copy of a key that the database has already checked."""
    return models.ForeignKey(modelo, models.PROTECT, null=null, db_index=False, db_constraint=False, related_name="+")


class Apunte(models.Model):
    """A point enters the census, leaves it, or moves within it."""

    class Clase(models.IntegerChoices):
        CARGA = 0, "Punto nuevo en el registro"
        ALTA = 1, "Alta"
        CAMBIO = 2, "Cambio"
        BAJA = 3, "Baja"

    punto = _clave(PuntoSuministro, null=False)
    solicitud = _clave("atr.Solicitud")
    sector = models.CharField(max_length=12, choices=Sector)
    clase = models.PositiveSmallIntegerField(choices=Clase)
    # It counts from the day on which it was recorded, so that no closed day changes. `fecha` is its day of effect.
    dia = models.DateField()
    fecha = models.DateField()
    # Blank after a baja. A place is the province's two digits and then, if it is known, the town's other three.
    agente = _clave(Agente)
    peaje = models.CharField("peaje o tarifa", max_length=3, blank=True)
    lugar = models.CharField(max_length=5, blank=True)
    # Blank before a load or an alta.
    agente_anterior = _clave(Agente)
    peaje_anterior = models.CharField(max_length=3, blank=True)
    lugar_anterior = models.CharField(max_length=5, blank=True)

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["punto", "id", "dia"], name="apunte_del_punto"),
            models.Index(fields=["dia", "fecha"], condition=Q(fecha__lt=F("dia")), name="apunte_retroactivo"),
        ]

    def __str__(self) -> str:
        return f"{self.get_clase_display()} del {self.fecha:%d/%m/%Y}"


class Saldo(models.Model):
    """A day's `Apunte` rows, added up for one retailer, toll or place, so that a page need not count them."""

    # The column of `Apunte`, and its value as text.
    eje = models.CharField(max_length=6)
    sector = models.CharField(max_length=12, choices=Sector)
    valor = models.CharField(max_length=20, blank=True)
    dia = models.DateField()
    cargados = models.IntegerField()
    altas = models.IntegerField()
    ganados = models.IntegerField()
    perdidos = models.IntegerField()
    bajas = models.IntegerField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["eje", "sector", "valor", "dia"], name="un_saldo_por_dia")]

    def __str__(self) -> str:
        return f"Saldo de {self.eje} {self.valor} el {self.dia:%d/%m/%Y}"


class RevisionDePeajes(models.Model):
    """Every gas contract of one day, set against its real readings."""

    dia = models.DateField()
    kwh_por_m3 = models.DecimalField(max_digits=7, decimal_places=4)
    pedida_en = models.DateTimeField()
    # When it was last found to hold. Empty until all its rows are written.
    hecha_en = models.DateTimeField(null=True)
    # [toll, result, points], and a digest of its rows, which is blank while it waits in the queue.
    cuentas = models.JSONField(default=list)
    huella = models.CharField(max_length=64, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Revisión de peajes del {self.dia:%d/%m/%Y}"


class PeajeRevisado(models.Model):
    """A point that a review did not find within its band."""

    class Resultado(models.TextChoices):
        DE_MENOS = "menos", "Consumen menos"
        DE_MAS = "mas", "Consumen más"
        EN_BANDA = "bien", "En su banda"
        SIN_LECTURAS = "lecturas", "Sin doce meses de lecturas"
        SIN_BANDA = "banda", "Peaje sin banda"

    revision = models.ForeignKey(RevisionDePeajes, models.CASCADE, db_index=False, related_name="puntos")
    punto = _clave(PuntoSuministro, null=False)
    resultado = models.CharField(max_length=8, choices=Resultado)
    peaje = models.CharField(max_length=3, blank=True)
    adecuado = models.CharField(max_length=3, blank=True)
    kwh = models.BigIntegerField(null=True)
    # The last real reading, on which its twelve months end.
    hasta = models.DateField(null=True)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["revision", "punto", "resultado", "peaje"], name="peaje_de_la_revision")]

    def __str__(self) -> str:
        return f"Peaje del punto {self.punto_id}"
