"""Each change to a supply point, for billing and for the point's history."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models

from maestras.models.agentes import Agente
from maestras.models.historial import SoloAnadir
from maestras.models.medida import Lectura
from maestras.models.puntos import EstadoPunto, PuntoSuministro


class Via(models.TextChoices):
    """The door by which a change came."""

    SOLICITUD = "solicitud", "Solicitud"
    TABLA = "tabla", "Tabla"
    ADMINISTRACION = "administracion", "Administración"


def _clave(modelo: Any, nombre: str) -> "models.ForeignKey[Any, Any]":
    return models.ForeignKey(
        modelo, models.PROTECT, null=True, blank=True, db_index=False, related_name="+", verbose_name=nombre
    )


def _lectura(nombre: str) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(nombre, max_digits=14, decimal_places=2, null=True, blank=True)


class Movimiento(SoloAnadir):
    """Its id is its number. Rows become visible in the order of their numbers: see `registro.escritor`."""

    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, related_name="movimientos")
    via = models.CharField("vía", max_length=14, choices=Via, default="solicitud")
    # The key, and the ID and process by which people know it. Named as a string, so that nothing here imports `atr`.
    de_solicitud = _clave("atr.Solicitud", "solicitud")
    solicitud = models.CharField(max_length=30)
    proceso = models.CharField(max_length=8)
    # A command and the round have a name, and no user.
    autor = models.CharField(max_length=150, blank=True)
    usuario = _clave(settings.AUTH_USER_MODEL, "usuario")
    rectifica = _clave("self", "movimiento que rectifica")
    tras_restaurar = models.BooleanField("su solicitud estaba abierta en una copia restaurada", default=False)
    fecha = models.DateField("fecha de efecto")
    momento = models.DateTimeField("anotado el")
    estado_anterior = models.CharField(max_length=20, choices=EstadoPunto, blank=True)
    estado = models.CharField(max_length=20, choices=EstadoPunto)
    comercializador_anterior = _clave(Agente, "comercializador anterior")
    comercializador = _clave(Agente, "comercializador")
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
    lectura_corregida = _lectura("lectura del corrector")
    # The regulated fees that its request charged, if any: see `registro.movimientos.Cargo`.
    derechos = models.JSONField(null=True, blank=True)
    # {column: [before, after]} for whatever else changed: see `registro.fotos`.
    cambios = models.JSONField(default=dict, blank=True)

    class Meta:
        default_permissions = ("view",)
        indexes = [
            models.Index(
                fields=["fecha", "id", "punto", "proceso"],
                condition=models.Q(tipo_lectura="estimada"),
                name="movimiento_estimado",
            ),
            models.Index(fields=["fecha"], condition=models.Q(derechos__isnull=False), name="movimiento_con_derechos"),
            models.Index(
                fields=["id", "punto"],
                condition=models.Q(cambios__has_key="consumo_anual"),
                name="movimiento_de_consumo",
            ),
        ]

    def __str__(self) -> str:
        return f"Movimiento {self.pk} de {self.origen}"

    @property
    def origen(self) -> str:
        return self.solicitud or f"{self.autor} ({self.get_via_display().lower()})"


class ValorSustituido(models.Model):
    """A value that a request or the admin replaced, and that an old table must not put back.

    It is found by its fingerprint, so that checking a row never reads the history of its point.
    """

    huella = models.BigIntegerField(db_index=True)
    # Empty for an agent's.
    punto = _clave(PuntoSuministro, "punto")
    fecha = models.DateField()
    # The request's ID. Blank for the admin.
    solicitud = models.CharField(max_length=30, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Valor sustituido el {self.fecha:%d/%m/%Y}"
