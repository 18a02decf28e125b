"""Searches that stay on an index, on both database engines."""

import re

from django.db import connection
from django.db.models import Q

from maestras.herramientas.valores import clave_de_busqueda, documento
from maestras.models import TextoDePunto
from maestras.registro.consulta import Consulta


def empieza_por(campo: str, prefijo: str) -> Q:
    if connection.vendor == "sqlite":
        # SQLite's LIKE ignores case, so it cannot use the index.
        return Q(**{f"{campo}__gte": prefijo, f"{campo}__lt": prefijo + "\U0010ffff"})
    return Q(**{f"{campo}__startswith": prefijo})


def inicio_de_cups(texto: str) -> str | None:
    compacto = clave_de_busqueda(texto).replace(" ", "")
    # "ES" before a NIF is its VAT form.
    return compacto[:20] if re.match(r"ES[0-9]", compacto) and documento(compacto) == compacto else None


def filtro_de_puntos(texto: str, maximo: int) -> Q:
    """The points whose CUPS starts so, or up to `maximo` that have those words or that document."""
    if cups := inicio_de_cups(texto):
        return empieza_por("cups", cups)
    ids = Consulta.de(texto).buscar(TextoDePunto, "punto_id", maximo)
    return Q(pk__in=ids or Consulta.de(documento(texto)).buscar(TextoDePunto, "punto_id", maximo))
