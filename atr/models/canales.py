"""SFTP channels: see atr.transporte."""

from django.db import models


class Canal(models.Model):
    nombre = models.CharField(max_length=40, unique=True)
    activo = models.BooleanField(default=True, help_text="En pausa, los mensajes de sus agentes esperan en el buzón.")
    servidor = models.CharField(max_length=253)
    puerto = models.PositiveIntegerField(default=22)
    usuario = models.CharField(max_length=100)
    huella = models.CharField("huella del servidor", max_length=60)
    recoger = models.CharField("carpeta de la que recoge", max_length=500)
    dejar = models.CharField("carpeta en la que deja", max_length=500)
    # Codes. With none, which is «todos», it serves every agent that no other channel names.
    agentes = models.JSONField(default=list, blank=True)
    # Only of a channel that was never told its agents: those that had written through it, and may be written to.
    provisionales = models.JSONField(editable=False, null=True)
    clave_publica = models.TextField("clave pública", blank=True)
    # Not editable, which keeps it out of every form and of the log of changes.
    clave_cifrada = models.TextField(editable=False)

    error_al_recoger = models.TextField(editable=False, blank=True)
    error_al_dejar = models.TextField(editable=False, blank=True)
    falla_desde = models.DateTimeField(editable=False, null=True)
    # Connections that failed in a row, and when the next may be tried.
    fallos = models.PositiveIntegerField(editable=False, default=0)
    reintentar_en = models.DateTimeField(editable=False, null=True)
    recogido_en = models.DateTimeField("última recogida", editable=False, null=True)
    # Since when no round has been able to read all that it has.
    sin_leer_desde = models.DateTimeField(editable=False, null=True)
    # The turn of the oldest file that is still being uploaded there.
    llegando_desde = models.DateTimeField(editable=False, null=True)
    # What is known of the files that stayed on the server: see atr.transporte.recogida.
    remotos = models.JSONField(editable=False, default=dict)

    class Meta:
        verbose_name = "canal SFTP"
        verbose_name_plural = "canales SFTP"
        ordering = ["nombre"]

    def __str__(self) -> str:
        return self.nombre

    @property
    def destino(self) -> str:
        return f"{self.usuario}@{self.servidor}:{self.puerto}:{self.dejar}"

    @property
    def error(self) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.error_al_recoger, self.error_al_dejar))))


class EntregaEnCurso(models.Model):
    """An outbound file that is whole on a server, under its temporary name: see atr.transporte.entrega."""

    nombre = models.CharField(max_length=120, unique=True)
    agente = models.CharField(max_length=4)
    destino = models.TextField()
    subida_en = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.nombre
