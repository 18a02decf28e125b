"""The texts that staff send often."""

from django.db import models

from maestras.models.agentes import Sector


class RespuestaTipo(models.Model):
    titulo = models.CharField("título", max_length=80, help_text="Por él se elige. No se envía.")
    accion = models.CharField("acción", max_length=40, help_text="Se ofrece en su formulario.")
    sector = models.CharField(max_length=12, choices=Sector, blank=True, help_text="En blanco, los dos.")
    texto = models.TextField(help_text="Quien la elige puede retocarla antes de enviarla.")
    activa = models.BooleanField(default=True, help_text="Una respuesta inactiva no se ofrece.")

    class Meta:
        verbose_name = "respuesta tipo"
        verbose_name_plural = "respuestas tipo"
        ordering = ["accion", "titulo"]

    def __str__(self) -> str:
        return self.titulo
