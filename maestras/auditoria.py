"""The log of changes to master data: who changed what, with the values before and after."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import models

from maestras.herramientas import reloj
from maestras.models import CambioMaestro

ALTA, MODIFICACION, BORRADO, IMPORTACION = "alta", "modificación", "borrado", "importación"


def anotable(valor: object) -> Any:
    """A value as the log keeps it."""
    if isinstance(valor, Decimal):
        return format(valor.normalize(), "f")
    return valor if valor is None or isinstance(valor, int | list | dict) else str(valor)


def instantanea(objeto: models.Model) -> dict[str, Any]:
    """The fields that a person can edit."""
    campos = (campo for campo in objeto._meta.concrete_fields if campo.editable and not campo.auto_created)
    return {campo.name: anotable(getattr(objeto, campo.name, None)) for campo in campos}


def diferencias(antes: Mapping[str, Any], despues: Mapping[str, Any]) -> dict[str, list[Any]]:
    """{field: [before, after]} for the fields that differ. A missing value and a blank are the same."""
    pares = {campo: [antes.get(campo), despues.get(campo)] for campo in {**antes, **despues}}
    return {campo: par for campo, par in pares.items() if par[0] != par[1] and par not in ([None, ""], ["", None])}


def cambio(
    *, actor: str, modelo: type[models.Model], clave: str, operacion: str, cambios: Mapping[str, list[Any]]
) -> CambioMaestro:
    """An entry of the log, not yet saved."""
    return CambioMaestro(
        momento=reloj.ahora(),
        actor=actor[:150],
        tabla=str(modelo._meta.verbose_name),
        clave=clave[:255],
        operacion=operacion,
        cambios=cambios,
    )


def registrar_cambio(
    *, actor: str, modelo: type[models.Model], clave: str, operacion: str, cambios: Mapping[str, list[Any]]
) -> None:
    """Log a change, in the transaction that makes it. If nothing differs, nothing is logged."""
    if cambios:
        cambio(actor=actor, modelo=modelo, clave=clave, operacion=operacion, cambios=cambios).save()
