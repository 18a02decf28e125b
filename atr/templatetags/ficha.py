"""What only the pages of one request need."""

import re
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
# The CNMC's steps, which mean the same in every process of their sector.
_PASOS = {
    "A1": "Solicitud",
    "A2": "Respuesta",
    "A2S": "Aviso al saliente",
    "A25": "Información al comercializador",
    "A26": "Información del comercializador",
    "A3": "Activación o cierre",
    "A3S": "Activación, al saliente",
    "A4": "Rechazo en campo",
    "A4S": "Rechazo en campo, al saliente",
    "A13": "Solicitud de la distribuidora",
    "A14": "Respuesta del comercializador",
    "A15": "Activación",
    "A15S": "Activación, al saliente",
    "01": "Solicitud",
    "02": "Respuesta",
    "03": "Incidencia",
    "04": "Rechazo en campo",
    "05": "Activación",
    "06": "Solicitud de anulación",
    "07": "Respuesta a la anulación",
    "13": "Respuesta a la incidencia",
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
def con_nombre(paso: str, solicitud: object = None) -> str:
    nombre = getattr(solicitud, "NOMBRES_DE_PASOS", {}).get(paso) or _PASOS.get(paso)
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
