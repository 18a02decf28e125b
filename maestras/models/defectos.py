"""The defects that a gas installation may have, and those found at each point."""

from django.core.validators import RegexValidator
from django.db import models


class Defecto(models.Model):
    # The lengths are those of the messages' `defectlist`.
    codigo = models.CharField(
        "código",
        max_length=3,
        unique=True,
        validators=[RegexValidator(r"^[0-9A-Z]+\Z", "Solo puede tener cifras y letras mayúsculas.")],
    )
    descripcion = models.CharField("descripción", max_length=240)
    critico = models.BooleanField("crítico", default=False, help_text="Con un defecto crítico no se da gas.")
    activo = models.BooleanField(default=True, help_text="Uno inactivo sigue en sus puntos, pero no se ofrece.")

    class Meta:
        verbose_name = "defecto de una instalación de gas"
        verbose_name_plural = "defectos de las instalaciones de gas"
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.descripcion}{' (crítico)' if self.critico else ''}"


class Hallazgo(models.Model):
    """A defect found at a point, as the table described it on that day.

    An inspection's result may tell of defects that it does not name. They get a row, with no code, only once mended.
    """

    punto = models.ForeignKey("maestras.PuntoSuministro", models.PROTECT, related_name="hallazgos")
    codigo = models.CharField("código", max_length=3, blank=True)
    descripcion = models.CharField("descripción", max_length=240)
    critico = models.BooleanField("crítico")
    fecha = models.DateField("hallado el", null=True)
    # The ID of the request whose crew found it.
    solicitud = models.CharField(max_length=30, blank=True)
    de_la_ultima_inspeccion = models.BooleanField(default=False)
    resuelto_el = models.DateField(null=True)
    resolucion = models.TextField("cómo se resolvió", blank=True)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["punto"], condition=models.Q(resuelto_el=None), name="hallazgo_sin_resolver")]

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.codigo, self.descripcion))) + (" (crítico)" if self.critico else "")
