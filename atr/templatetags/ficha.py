"""What only the pages of one request need."""

import re
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from atr.nucleo import comprobaciones

register = template.Library()

_IDENTIFICADOR = re.compile(r"\b([A-Z][0-9]{1,2}(?:_[0-9]{2})?/[0-9]{4}/[0-9]{1,12})\b")
_VEREDICTOS = {
    comprobaciones.SUPERADA: "Superada",
    comprobaciones.FALLIDA: "No superada",
    comprobaciones.NO_APLICA: "No se aplica",
    comprobaciones.SIN_DATO: "Falta un dato para comprobarla",
}


@register.filter
def con_enlaces(texto: str) -> SafeString:
    """Escaped, with a link for each request that it names."""
    trozos = _IDENTIFICADOR.split(texto)
    partes = (_enlace(trozo) if puesto % 2 else trozo for puesto, trozo in enumerate(trozos))
    return format_html_join("", "{}", ((parte,) for parte in partes))


def _enlace(identificador: str) -> SafeString:
    return format_html('<a href="{}?{}">{}</a>', reverse("buscar"), urlencode({"q": identificador}), identificador)


@register.filter
def veredicto(resultado: str) -> str:
    return _VEREDICTOS[resultado]


@register.filter
def con_nombre(paso: str, solicitud: Any) -> str:
    nombre = solicitud.nombre_del_paso(paso)
    return f"{paso} · {nombre}" if nombre else paso


@register.filter
def balance(lista: list[list[str]]) -> str:
    resultados = [resultado for *_, resultado in lista]
    textos = (
        (comprobaciones.FALLIDA, "no superada", "no superadas"),
        (comprobaciones.SIN_DATO, "sin datos", "sin datos"),
        (comprobaciones.SUPERADA, "superada", "superadas"),
        (comprobaciones.NO_APLICA, "no se aplica", "no se aplican"),
    )
    cuentas = ((resultados.count(clave), una, varias) for clave, una, varias in textos)
    return ", ".join(f"{cuantas} {una if cuantas == 1 else varias}" for cuantas, una, varias in cuentas if cuantas)
