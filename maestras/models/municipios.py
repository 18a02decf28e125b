"""The names of towns. Addresses and messages carry only their codes."""

from typing import Any

from django.db import models

from maestras.herramientas.valores import clave_de_busqueda

LARGO_DEL_NOMBRE = 80


class Municipio(models.Model):
    codigo = models.CharField(
        "código", max_length=5, unique=True, help_text="Las cinco cifras del INE, con la provincia delante: 28079."
    )
    nombre = models.CharField(max_length=LARGO_DEL_NOMBRE)
    # The name's words, each after a space, for the search box.
    clave = models.TextField(editable=False)

    class Meta:
        ordering = ["codigo"]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"

    def save(self, *args: Any, **opciones: Any) -> None:
        self.nombrar(self.nombre)
        super().save(*args, **opciones)

    def nombrar(self, nombre: str) -> None:
        self.nombre, self.clave = nombre, f" {clave_de_busqueda(nombre)}"
