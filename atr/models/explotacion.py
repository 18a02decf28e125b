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


class Restauracion(models.Model):
    momento = models.DateTimeField()
    # By table, the id above which its numbering goes on.
    suelos = models.JSONField()

    class Meta:
        verbose_name = "restauración"
        verbose_name_plural = "restauraciones"
        default_permissions = ()

    def __str__(self) -> str:
        return f"Restauración {self.pk}"
