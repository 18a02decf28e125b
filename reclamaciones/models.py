"""The claims' master tables, and what a claim gathers while it is handled."""

from datetime import date
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q

from atr.models import Solicitud
from maestras.models.agentes import Sector

PETICION_ABIERTA = Q(limite__isnull=False, respondida_el=None, retirada_el=None, saldada_el=None)
POR_COMPLETAR = Q(completada_el=None, cancelada_el=None)
SIN_PAGAR = Q(importe__gt=0, pagada_el=None, pagada_sin_fecha=False)


def clave_de(sector: str, codigo: str) -> str:
    """The key of a master row. Gas's is its bare code, which is in its address in the admin."""
    return codigo if sector == Sector.GAS else f"E{codigo}"


class DeUnSector(models.Model):
    """A row of one of the CNMC's tables. The sectors give different meanings to the same code."""

    clave = models.CharField(max_length=8, primary_key=True, editable=False)
    sector = models.CharField(max_length=12, choices=Sector, default=Sector.GAS.value)
    codigo: Any
    nombre: Any

    class Meta:
        abstract = True
        ordering = ["-sector", "codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.clave = clave_de(self.sector, self.codigo)
        super().save(*args, **kwargs)


class TipoReclamacion(DeUnSector):
    codigo = models.CharField("código", max_length=2)
    nombre = models.CharField(max_length=120)

    class Meta(DeUnSector.Meta):
        verbose_name = "tipo de reclamación"
        verbose_name_plural = "tipos de reclamación"


class Subtipo(DeUnSector):
    codigo = models.CharField("código", max_length=3)
    tipo = models.ForeignKey(TipoReclamacion, models.PROTECT, related_name="subtipos")
    nombre = models.CharField(max_length=200)
    # Keys of its sector's `CAMPOS`.
    campos_minimos = models.JSONField("campos mínimos", default=list, blank=True)


class DetalleResolucion(DeUnSector):
    codigo = models.CharField("código", max_length=7, help_text="Subtipo, resultado y número.")
    nombre = models.CharField(max_length=200)

    class Meta(DeUnSector.Meta):
        verbose_name = "detalle de resolución"
        verbose_name_plural = "detalles de resolución"

    @property
    def resultado(self) -> str:
        return self.codigo[3:5]


class Comunicacion(models.Model):
    """A message to whoever claims, before the closure. One with a last day is a request for information."""

    class Clase(models.TextChoices):
        RETIPIFICACION = "01", "Retipificación"
        PETICION = "02", "Petición de información"
        INFORMACION = "04", "Información"
        PETICION_PARA_RETIPIFICAR = "05", "Petición para retipificar"
        # In a direct claim, what the claimant said to staff.
        RESPUESTA = "06", "Respuesta"

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="comunicaciones")
    numero = models.PositiveSmallIntegerField("número")
    clase = models.CharField(max_length=2, choices=Clase)
    momento = models.DateTimeField()
    autor = models.CharField(max_length=170)
    texto = models.TextField(blank=True)
    tipo_informacion = models.CharField("información pedida", max_length=2, blank=True)
    tipo = models.CharField("nuevo tipo", max_length=2, blank=True)
    subtipo = models.CharField("nuevo subtipo", max_length=3, blank=True)
    # What an answer gave besides its text.
    aportado = models.JSONField(default=dict, blank=True)
    # The rest is only of requests.
    seguimientos_previos = models.PositiveIntegerField("mensajes del comercializador anteriores", default=0)
    # The minimum fields that it lacked to be retipified: the table may be edited while the answer comes.
    campos_pedidos = models.JSONField(default=list, blank=True)
    enviada_el = models.DateField("salió del buzón el", null=True, blank=True)
    limite = models.DateField("último día", null=True, blank=True)
    respondida_el = models.DateField(null=True, blank=True)
    retirada_el = models.DateField(null=True, blank=True)
    saldada_el = models.DateField("saldada al retipificar el", null=True, blank=True)

    class Meta:
        verbose_name = "comunicación"
        verbose_name_plural = "comunicaciones"
        default_permissions = ("view",)
        ordering = ["numero"]
        constraints = [
            models.UniqueConstraint(fields=["solicitud", "numero"], name="comunicacion_numerada"),
            models.UniqueConstraint(fields=["solicitud"], condition=PETICION_ABIERTA, name="una_peticion_abierta"),
        ]

    def __str__(self) -> str:
        return f"{self.numero:02d} · {self.get_clase_display()}"

    @property
    def abierta(self) -> bool:
        return self.limite is not None and not (self.respondida_el or self.retirada_el or self.saldada_el)

    def agotada(self, hoy: date) -> bool:
        return self.abierta and self.enviada_el is not None and self.limite is not None and hoy > self.limite


class AccionPendiente(models.Model):
    """Something to do before closing: a visit, a rebilling…"""

    class Tipo(models.TextChoices):
        VISITA = "visita", "Visita"
        LECTURA = "lectura", "Lectura"
        REFACTURACION = "refacturacion", "Refacturación"
        PAGO = "pago", "Pago"
        OTRA = "otra", "Otra"

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="acciones_anotadas")
    numero = models.PositiveSmallIntegerField("número")
    tipo = models.CharField(max_length=13, choices=Tipo, default=Tipo.OTRA.value)
    texto = models.TextField()
    responsable = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, db_index=False, related_name="+"
    )
    # An earlier version kept none.
    fecha = models.DateField("para el", null=True, blank=True)
    anotada_el = models.DateField()
    completada_el = models.DateField(null=True, blank=True)
    cancelada_el = models.DateField(null=True, blank=True)
    causa = models.TextField("causa de la cancelación", blank=True)
    por_el_reclamante = models.BooleanField("cancelada por causa del reclamante", default=False)

    class Meta:
        verbose_name = "acción pendiente"
        verbose_name_plural = "acciones pendientes"
        default_permissions = ("view",)
        ordering = ["numero"]
        constraints = [models.UniqueConstraint(fields=["solicitud", "numero"], name="accion_numerada")]
        indexes = [models.Index(fields=["fecha", "responsable"], condition=POR_COMPLETAR, name="accion_por_completar")]

    def __str__(self) -> str:
        return f"{self.numero} · {self.texto}"

    @property
    def plan(self) -> str:
        de_quien = f"a cargo de {self.responsable}" if self.responsable else "sin responsable"
        return f"{self.get_tipo_display()}, {de_quien}{f', para el {self.fecha:%d/%m/%Y}' if self.fecha else ''}"


class Resolucion(models.Model):
    """How a claim was closed. Its result and day are the request's `motivo` and `fecha_fin`."""

    solicitud = models.OneToOneField(Solicitud, models.PROTECT, related_name="resolucion")
    texto = models.TextField()
    detalle = models.CharField(max_length=7, blank=True)
    nombre_del_detalle = models.CharField(max_length=200, blank=True)
    importe = models.DecimalField("compensación (€)", max_digits=11, decimal_places=2, null=True, blank=True)
    # Whom it is paid to, as they were at the closure.
    nombre = models.CharField(max_length=250, blank=True)
    documento = models.CharField(max_length=20, blank=True)
    iban = models.CharField("IBAN", max_length=34, blank=True)
    pagada_el = models.DateField(null=True, blank=True)
    # An earlier version kept only compensations that staff gave as paid, with no day.
    pagada_sin_fecha = models.BooleanField(default=False)

    class Meta:
        verbose_name = "resolución"
        verbose_name_plural = "resoluciones"
        default_permissions = ("view",)
        indexes = [models.Index(fields=["id"], condition=SIN_PAGAR, name="compensacion_sin_pagar")]

    def __str__(self) -> str:
        return f"{self.detalle} · {self.nombre_del_detalle}" if self.detalle else "Sin detalle"

    @property
    def pago(self) -> str:
        """Blank if it is not paid."""
        if self.pagada_el:
            return f"Pagada el {self.pagada_el:%d/%m/%Y}"
        return "Pagada, sin fecha" if self.pagada_sin_fecha else ""


class Documento(models.Model):
    """A link that staff attached to a communication or, if it has none, to the closure."""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="documentos_enviados")
    comunicacion = models.ForeignKey(Comunicacion, models.PROTECT, null=True, blank=True, related_name="documentos")
    tipo = models.CharField(max_length=3)
    url = models.URLField("enlace", max_length=255)

    class Meta:
        default_permissions = ("view",)
        ordering = ["id"]

    def __str__(self) -> str:
        return self.url
