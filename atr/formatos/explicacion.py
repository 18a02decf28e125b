"""Say in Spanish why a document fails its XSD: the field, its value and what was expected."""

import re
from functools import cache
from typing import Any

from lxml import etree

from maestras.tablas import cnmc

MAX_CODIGOS = 20
MAX_VALOR = 60
_TIPOS = {
    "date": "una fecha AAAA-MM-DD",
    "time": "una hora hh:mm:ss",
    "dateTime": "una fecha y hora AAAA-MM-DDThh:mm:ss",
    "decimal": "un número, con punto decimal si lo lleva",
    "string": "un texto",
}
_FACETAS = {
    "length": "de {} caracteres",
    "minLength": "de {} caracteres como mínimo",
    "maxLength": "de {} caracteres como máximo",
    "totalDigits": "de {} cifras como máximo",
    "fractionDigits": "con {} decimales como máximo",
    "minInclusive": "no menor que {}",
    "maxInclusive": "no mayor que {}",
}
XS = "{http://www.w3.org/2001/XMLSchema}"


def explicar(error: Any, raiz: etree._Element, esquema: str) -> str:
    elemento = elemento_de(error, raiz)
    citado = re.match(r"Element '(?:\{.*?\})?([^']*)", error.message)
    nombre = abreviar(citado[1] if citado else "?")
    esperados = ", ".join(f"«{campo}»" for campo in re.findall(r"\}(\w+)", error.message.partition("Expected")[2]))
    if "Missing child" in error.message:
        return f"a «{nombre}» le falta un campo obligatorio; se esperaba {esperados}"
    if "This element is not expected" in error.message:
        return f"el campo «{nombre}» no va ahí; " + (f"se esperaba {esperados}" if esperados else "sobra")
    if atributo := re.search(r"attribute '([^']+)'", error.message):
        return f"el atributo «{abreviar(atributo[1])}» de «{nombre}» falta, sobra o tiene un valor no permitido"
    if elemento is None:
        return f"el campo «{nombre}» no cumple el esquema {esquema}.xsd"
    ruta = tuple(str(nodo.tag) for nodo in reversed([elemento, *elemento.iterancestors()]))
    esperado = _esperado(esquema, ruta)
    valor = elemento.text or ""
    if len(elemento) or not esperado:
        return f"el contenido de «{nombre}» no tiene la forma que pide {esquema}.xsd"
    if not valor:
        return f"el campo «{nombre}» está vacío; se esperaba {esperado}"
    if len(valor) > MAX_VALOR:
        return f"el campo «{nombre}» tiene {len(valor)} caracteres («{valor[:MAX_VALOR]}…»); se esperaba {esperado}"
    return f"el campo «{nombre}» vale «{valor}»; se esperaba {esperado}"


def sin_valores(causa: str) -> str:
    """What `explicar` says, less the values that it quotes, which may be personal."""
    causa = re.sub(r" \(«.*?…»\); se esperaba", "; se esperaba", causa, flags=re.DOTALL)
    return re.sub(r" vale «.*?»; se esperaba", " tiene un valor no válido; se esperaba", causa, flags=re.DOTALL)


def abreviar(nombre: str) -> str:
    return nombre if len(nombre) <= MAX_VALOR else f"{nombre[:MAX_VALOR]}…"


def ruta_de(error: Any) -> str:
    """Where the fault is. libxml2 cuts a long name in it, even inside a character."""
    try:
        return error.path or "/*"
    except UnicodeDecodeError as cortada:
        return cortada.object.decode(errors="ignore")


def elemento_de(error: Any, raiz: etree._Element) -> etree._Element | None:
    # By its name as written, so that no prefix needs resolving.
    ruta = re.sub(r"/([^/\[*]+)", r"/*[name()='\1']", ruta_de(error))
    try:
        encontrados: Any = raiz.xpath(ruta)
    except etree.XPathError:
        return None
    return encontrados[0] if encontrados else None


@cache
def _esquema(esquema: str) -> Any:
    import xmlschema  # Slow to load, and only a bad document needs it.

    return xmlschema.XMLSchema(str(cnmc.ruta_xsd(esquema)), allow="local", validation="lax")


@cache
def _esperado(esquema: str, ruta: tuple[str, ...]) -> str:
    declaracion = _esquema(esquema).find("/".join(ruta))
    if declaracion is None or not declaracion.type.has_simple_content():
        return ""
    tipo = declaracion.type if declaracion.type.is_simple() else declaracion.type.content
    tipo = getattr(tipo, "member_types", [tipo])[0]
    if codigos := tipo.enumeration:
        resto = f"… ({len(codigos)} en total)" if len(codigos) > MAX_CODIGOS else ""
        return f"uno de estos valores: {', '.join(map(str, codigos[:MAX_CODIGOS]))}{resto}"
    entero = tipo.is_derived(_esquema(esquema).maps.types[XS + "integer"])
    partes = ["un número entero" if entero else _TIPOS.get(tipo.root_type.local_name, "un valor")]
    facetas = {nombre: tipo.get_facet(XS + nombre) for nombre in _FACETAS}
    propias = {nombre: una for nombre, una in facetas.items() if una is not None and una.schema.meta_schema is not None}
    limites = {nombre: una.value for nombre, una in propias.items()}
    if "minLength" in limites and limites["minLength"] == limites.get("maxLength"):
        limites["length"] = limites.pop("minLength")
        del limites["maxLength"]
    elif limites.get("minLength", 0) <= 1:
        # An empty value is told that it is empty.
        limites.pop("minLength", None)
    partes += [frase.format(limites[nombre]) for nombre, frase in _FACETAS.items() if nombre in limites]
    if tipo.patterns is not None:
        partes.append(f"con la forma {' o '.join(tipo.patterns.regexps)}")
    return ", ".join(partes)
