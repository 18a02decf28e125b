"""What each request changed in a supply point, for billing and for the point's history."""

from decimal import Decimal

from django.db import models

from maestras.models.agentes import Agente
from maestras.models.historial import SoloAnadir
from maestras.models.medida import Lectura
from maestras.models.puntos import EstadoPunto, PuntoSuministro


def _agente(nombre: str) -> "models.ForeignKey[Agente | None, Agente | None]":
    return models.ForeignKey(
        Agente, models.PROTECT, null=True, blank=True, db_index=False, related_name="+", verbose_name=nombre
    )


def _lectura(nombre: str) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(nombre, max_digits=14, decimal_places=2, null=True, blank=True)


class Movimiento(SoloAnadir):
    """Its id is its number. Rows become visible in the order of their numbers: see `registro.aplicacion`."""

    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, related_name="movimientos")
    solicitud = models.CharField(max_length=30)
    proceso = models.CharField(max_length=8)
    fecha = models.DateField("fecha de efecto")
    momento = models.DateTimeField("anotado el")
    estado_anterior = models.CharField(max_length=20, choices=EstadoPunto, blank=True)
    estado = models.CharField(max_length=20, choices=EstadoPunto)
    comercializador_anterior = _agente("comercializador anterior")
    comercializador = _agente("comercializador")
    titular_anterior = models.CharField("documento del titular anterior", max_length=20, blank=True)
    titular_documento = models.CharField("documento del titular", max_length=20, blank=True)
    contador_anterior = models.CharField(max_length=18, blank=True)
    contador = models.CharField(max_length=18, blank=True)
    codigo_contrato = models.CharField("código del contrato", max_length=24, blank=True)
    peaje = models.CharField(max_length=2, blank=True)
    tarifa = models.CharField(max_length=3, blank=True)
    # Watts, by period.
    potencias = models.JSONField(default=list, blank=True)
    # The main meter's consumption, and the last of the one that it replaced. Periods are decimal strings, or null.
    lectura = _lectura("lectura")
    periodos = models.JSONField(default=list, blank=True)
    tipo_lectura = models.CharField("tipo de lectura", max_length=8, choices=Lectura.Tipo, blank=True)
    lectura_retirado = _lectura("lectura del contador retirado")
    periodos_retirado = models.JSONField(default=list, blank=True)
    # {column: [before, after]} for whatever else changed in the point or in its contract.
    cambios = models.JSONField(default=dict, blank=True)

    class Meta:
        default_permissions = ("view",)
        indexes = [
            models.Index(
                fields=["fecha", "id", "punto", "proceso"],
                condition=models.Q(tipo_lectura="estimada"),
                name="movimiento_estimado",
            )
        ]

    def __str__(self) -> str:
        return f"Movimiento {self.pk} de {self.solicitud}"
