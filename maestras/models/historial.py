"""Append-only records, and the log of changes to master data."""

from typing import Any, NoReturn

from django.db import models

from maestras.herramientas.errores import ErrorDeNegocio


def _inalterable(*args: Any, **kwargs: Any) -> NoReturn:
    raise ErrorDeNegocio("Este registro forma parte del historial: no se puede modificar ni borrar.")


class ConsultaSoloAnadir(models.QuerySet):
    update = delete = _inalterable


class SoloAnadir(models.Model):
    objects = ConsultaSoloAnadir.as_manager()

    class Meta:
        abstract = True

    delete = _inalterable

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _inalterable()
        super().save(*args, **kwargs)


class CambioMaestro(SoloAnadir):
    momento = models.DateTimeField()
    actor = models.CharField("quién", max_length=150)
    tabla = models.CharField(max_length=60)
    clave = models.CharField("registro", max_length=255, db_index=True)
    operacion = models.CharField("operación", max_length=40)
    # {field: [before, after]}
    cambios = models.JSONField(default=dict)

    class Meta:
        verbose_name = "cambio en los datos maestros"
        verbose_name_plural = "cambios en los datos maestros"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.operacion}: {self.tabla} {self.clave}"
