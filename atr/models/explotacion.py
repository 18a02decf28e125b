"""What an installation knows about its own running."""

from django.db import models
from django.db.models import Q


class Averia(models.Model):
    """A job that failed the last time that it ran: see atr.nucleo.averias."""

    clave = models.CharField(max_length=120, primary_key=True)
    area = models.CharField("área", max_length=40)
    texto = models.TextField()
    # Unlike `texto`, it may quote personal data.
    detalle = models.TextField(blank=True)
    desde = models.DateTimeField()
    ultimo_intento = models.DateTimeField("último intento")
    intentos = models.PositiveIntegerField(default=1)

    class Meta:
        verbose_name = "avería"
        default_permissions = ()

    def __str__(self) -> str:
        return self.texto


class Correo(models.Model):
    """The outbox for e-mail: see atr.nucleo.correo."""

    # Lets whoever queued it find it again.
    clave = models.CharField(max_length=120, blank=True, db_index=True)
    destinatarios = models.JSONField()
    asunto = models.TextField()
    cuerpo = models.TextField()
    creado_en = models.DateTimeField("creado el")
    caduca_en = models.DateTimeField("caduca el")
    proximo_intento = models.DateTimeField("próximo intento")
    intentos = models.PositiveIntegerField(default=0)
    enviado_en = models.DateTimeField("enviado el", null=True, blank=True)
    error = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["caduca_en"], condition=Q(enviado_en=None), name="correo_sin_enviar")]

    def __str__(self) -> str:
        return self.asunto


class Instalacion(models.Model):
    """One row, which every release must be able to read: see atr.nucleo.lugar and atr.nucleo.puesta_al_dia."""

    # The data folder has it too.
    identificador = models.CharField(max_length=32)
    # Digests of where each was last seen.
    carpeta = models.CharField(max_length=64, blank=True)
    base = models.CharField(max_length=64, blank=True)
    # Of the last `preparar` to start. The seal is blank until it has finished.
    version = models.CharField("versión", max_length=40, blank=True)
    sello = models.CharField(max_length=64, blank=True)

    class Meta:
        verbose_name = "instalación"
        verbose_name_plural = "instalaciones"
        default_permissions = ()

    def __str__(self) -> str:
        return self.identificador


class Silencio(models.Model):
    """One row, from a restore or a move until `reanudar`: see atr.nucleo.silencio."""

    desde = models.DateTimeField()
    # The requests up to this id, and these channels, came from the other place.
    ultima_solicitud = models.BigIntegerField()
    canales = models.JSONField()
    # After a restore, the lost installation may also have had what arrived before this.
    restaurada_en = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"En silencio desde {self.desde}"


class Restauracion(models.Model):
    momento = models.DateTimeField()
    # By table, the id above which its numbering goes on.
    suelos = models.JSONField()
    # The ids of the requests that were open in the backup.
    abiertas = models.JSONField(default=list)

    class Meta:
        verbose_name = "restauración"
        verbose_name_plural = "restauraciones"
        default_permissions = ()

    def __str__(self) -> str:
        return f"Restauración {self.pk}"
