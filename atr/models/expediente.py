"""What a request gathers in its life: history, follow-ups, incidences, notes and fees."""

from datetime import date

from django.db import models
from django.db.models import Q
from django_fsm import FSMField, FSMModelMixin, transition

from atr.models.solicitud import Estado, Solicitud
from maestras.herramientas import reloj
from maestras.models import Agente, SoloAnadir


class Evento(SoloAnadir):
    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="eventos")
    momento = models.DateTimeField("cuándo")
    actor = models.CharField("quién", max_length=170)
    accion = models.CharField("acción", max_length=40)
    titulo = models.CharField("qué", max_length=80)
    antes = models.CharField(max_length=21, choices=Estado, blank=True)
    despues = models.CharField("después", max_length=21, choices=Estado)
    detalle = models.TextField(blank=True)
    nueva_fecha = models.DateField("fecha prevista que fija", null=True, blank=True)
    # The values of the step whose code is `accion`: an action's fields, or a flag's code.
    valores = models.JSONField(null=True, blank=True)
    # [code, what was checked, outcome]: see atr.nucleo.comprobaciones.
    comprobaciones = models.JSONField(null=True, blank=True)

    class Meta:
        verbose_name = "paso del historial"
        verbose_name_plural = "historial"
        default_permissions = ("view",)
        ordering = ["id"]

    def __str__(self) -> str:
        return self.titulo


class Incidencia(FSMModelMixin, models.Model):
    class Situacion(models.TextChoices):
        ABIERTA = "abierta", "Abierta"
        RESPONDIDA = "respondida", "Respondida"
        CERRADA = "cerrada", "Cerrada"
        CADUCADA = "caducada", "Caducada"

    SIN_RESOLVER = ("abierta", "respondida")

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="incidencias")
    estado = FSMField(
        max_length=10, choices=Situacion, default="abierta", editable=False, db_index=True, protected=True
    )
    motivo = models.CharField(max_length=3)
    texto = models.TextField(blank=True)
    abierta_el = models.DateField()
    limite = models.DateField("último día")
    subsanada_en_plazo = models.BooleanField(default=False)
    terminada_el = models.DateField(null=True, blank=True)

    class Meta:
        default_permissions = ("view",)
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["solicitud"], condition=Q(terminada_el=None), name="una_incidencia_abierta")
        ]

    def __str__(self) -> str:
        return f"Incidencia {self.motivo} del {self.abierta_el:%d/%m/%Y}"

    @transition(estado, source=SIN_RESOLVER, target="respondida")
    def responder(self, *, dia: date, subsanada: bool) -> None:
        self.subsanada_en_plazo |= subsanada and dia <= self.limite

    @transition(estado, source=SIN_RESOLVER, target="cerrada")
    def cerrar(self, dia: date) -> None:
        self.terminada_el = dia

    @transition(estado, source=SIN_RESOLVER, target="caducada")
    def caducar(self, dia: date) -> None:
        self.terminada_el = dia

    def dias_hasta(self, hoy: date) -> int:
        """Those for which it stops the limit to activate. None after its own last day counts."""
        return max(0, (min(hoy, self.limite) - self.abierta_el).days)

    def ha_caducado(self, hoy: date) -> bool:
        return hoy > self.limite and not self.subsanada_en_plazo


class Seguimiento(SoloAnadir):
    """A retailer's message about an existing request: A26, 13 or A14."""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="seguimientos")
    incidencia = models.ForeignKey(Incidencia, models.PROTECT, null=True, blank=True, related_name="respuestas")
    fichero = models.ForeignKey("Fichero", models.PROTECT, related_name="seguimientos")
    esquema = models.CharField(max_length=80)
    paso = models.CharField(max_length=4)
    recibido_en = models.DateTimeField()
    datos = models.JSONField()
    huella = models.CharField(max_length=32)

    class Meta:
        default_permissions = ("view",)
        ordering = ["id"]

    def __str__(self) -> str:
        return self.paso


class Nota(SoloAnadir):
    """Internal: it never goes into a message."""

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="notas")
    momento = models.DateTimeField()
    autor = models.CharField(max_length=170)
    texto = models.TextField()

    class Meta:
        default_permissions = ("view",)
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Nota de {self.autor}"


class CargoReconexion(SoloAnadir):
    solicitud = models.OneToOneField(Solicitud, models.PROTECT, related_name="cargo")
    agente = models.ForeignKey(Agente, models.PROTECT, verbose_name="comercializador")
    fecha = models.DateField(db_index=True)
    # Empty until the table of fees has an amount for that day.
    importe = models.DecimalField("importe (€)", max_digits=8, decimal_places=2, null=True, blank=True)
    valorado_el = models.DateField("valorado después, el", null=True, blank=True)
    # An earlier release kept none.
    anotado_el = models.DateField(null=True, default=reloj.hoy, editable=False)

    class Meta:
        verbose_name = "cargo por reconexión"
        verbose_name_plural = "cargos por reconexión"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"Reconexión del {self.fecha:%d/%m/%Y}"


class AnulacionPendiente(Solicitud):
    """Only so that the admin can give them a list of their own."""

    class Meta:
        proxy = True
        verbose_name = "anulación pendiente"
        verbose_name_plural = "anulaciones pendientes"
        default_permissions = ()
