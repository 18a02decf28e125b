"""Searches that stay on an index, on both database engines."""

import re

from django.db import connection
from django.db.models import Q, QuerySet

from maestras.herramientas.valores import clave_de_busqueda, documento
from maestras.models import Contrato


def empieza_por(campo: str, prefijo: str) -> Q:
    if connection.vendor == "sqlite":
        # SQLite's LIKE ignores case, so it cannot use the index.
        return Q(**{f"{campo}__gte": prefijo, f"{campo}__lt": prefijo + "\U0010ffff"})
    return Q(**{f"{campo}__startswith": prefijo})


def _inicio_de_cups(texto: str) -> str | None:
    compacto = clave_de_busqueda(texto).replace(" ", "")
    return compacto[:20] if re.match(r"ES[0-9]", compacto) and documento(texto) == compacto else None


def contratos_que_casan(texto: str) -> QuerySet[Contrato]:
    """By the start of the CUPS, the holder's document, or the start of the holder's name or surnames."""
    if cups := _inicio_de_cups(texto):
        return Contrato.objects.filter(empieza_por("punto__cups", cups))
    if not (clave := clave_de_busqueda(texto)):
        return Contrato.objects.none()
    por_nombre = empieza_por("clave_nombre", clave) | empieza_por("clave_apellidos", clave)
    return Contrato.objects.filter(Q(titular_documento__in={documento(texto), documento(texto, "03")}) | por_nombre)


def filtro_de_puntos(texto: str, maximo: int) -> Q:
    """The points of up to `maximo` such contracts, or those whose CUPS starts so."""
    if cups := _inicio_de_cups(texto):
        return empieza_por("cups", cups)
    return Q(pk__in=contratos_que_casan(texto).values("punto")[:maximo])
