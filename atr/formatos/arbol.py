"""From a file's bytes to XML trees, however it was saved, and with bounded memory."""

import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from django.conf import settings
from lxml import etree

from atr.formatos.datos import NoEntra
from atr.formatos.explicacion import abreviar
from atr.formatos.sobres import RAIZ_GAS
from atr.formatos.validacion import OPCIONES_SEGURAS, analizar
from maestras.herramientas.decodificacion import ES_HTML, NoEsTexto, a_utf8
from maestras.herramientas.errores import ErrorDeNegocio

TROZO = 1 << 19
MAX_CAMPOS_POR_REGISTRO = 200_000
_DECLARACION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_PROLOGO = re.compile(rb"(?:\s++|<!--.*?-->|<\?.*?\?>)*+", re.DOTALL)
_ERRORES_DE_SINTAXIS = (
    ("Premature end|Couldn't find end|not terminated|not finished", "el fichero está cortado o incompleto"),
    ("Entity '(.*)' not defined", "usa la entidad «&{};», que no está definida: escriba el carácter tal cual"),
    ("EntityRef|xmlParseEntityRef", "hay un «&» que no está escrito como «&amp;»"),
    ("tag mismatch", "una etiqueta se cierra con otro nombre"),
    ("Extra content", "hay contenido después del final del mensaje, o el fichero está cortado"),
    ("invalid Char|out of allowed range|Invalid char|xmlChar", "hay un carácter que XML no admite"),
    (r"Namespace prefix (\S+)", "usa el prefijo de espacio de nombres «{}» sin declararlo"),
    (r"Attribute (\S+) redefined", "repite el atributo «{}»"),
    ("(?i)huge|too long|too big|limit exceeded", "hay un nombre o un valor desmesurado"),
)
# A quoted value inside a tag, with whatever comes before it.
_ATRIBUTO = rb"""[^<>"']*+(?:"[^"<]*+"|'[^'<]*+')"""


class Incompleto(NoEntra):
    """The file may be fine once whoever is writing it has finished."""


class Arbol:
    """A document, seen as one or more trees that each have the header and some of its records."""

    def __init__(self, contenido: bytes) -> None:
        self._utf8 = _decodificar(contenido)
        # The declaration is dropped, since it may follow blank lines or name the wrong encoding.
        declaracion = _DECLARACION.match(self._utf8)
        self._inicio = declaracion.end() if declaracion else 0
        self._lineas_saltadas = b"\n" * self._utf8.count(b"\n", 0, self._inicio)
        self._comprobar_prologo()
        # lxml 4.9 takes a zero after the root for the end of the file, and would drop whatever follows.
        if (cero := self._utf8.find(b"\0")) >= 0:
            raise self._mal_formado("invalid Char", self._utf8.count(b"\n", 0, cero) + 1)
        self._comprobar_atributos()
        self._entero: etree._Element | None = None

    def partes(self) -> Iterator[etree._Element]:
        try:
            if len(self._utf8) > TROZO:
                yield from self._por_trozos()
                return
            if self._entero is None:
                self._entero = analizar(self._lineas_saltadas + self._utf8[self._inicio :])
            yield self._entero
        except etree.XMLSyntaxError as error:
            raise self._mal_formado(str(error.msg), error.lineno or 1) from None

    def _comprobar_prologo(self) -> None:
        prologo = _PROLOGO.match(self._utf8, self._inicio)
        posicion = prologo.end() if prologo else self._inicio
        comienzo = self._utf8[posicion : posicion + 9].upper()
        if not comienzo:
            raise Incompleto("El fichero está vacío: no contiene ningún mensaje.")
        if comienzo.startswith((b"<!DOCTYPE", b"<!ENTITY")):
            linea = self._utf8.count(b"\n", 0, posicion) + 1
            raise NoEntra(f"Línea {linea}: lleva una declaración DOCTYPE o entidades, que no se admiten.")
        if not comienzo.startswith(b"<"):
            raise NoEntra("Línea 1: el fichero no es XML.")

    def _comprobar_atributos(self) -> None:
        """On the bytes, since both libxml2 and lxml take quadratic time over an element's attributes."""
        maximo = settings.MAX_ATRIBUTOS_XML
        if self._utf8.count(b"=") <= maximo:
            return
        if exceso := re.search(rb"<[^!?/<>](?:%s){%d}" % (_ATRIBUTO, maximo + 1), self._utf8):
            linea = self._utf8.count(b"\n", 0, exceso.start()) + 1
            raise NoEntra(
                f"Línea {linea}: un elemento supera el límite de {maximo} atributos (RELEVO_MAX_ATRIBUTOS_XML)."
            )

    def _por_trozos(self) -> Iterator[etree._Element]:
        analizador: Any = etree.XMLPullParser(events=("start",), **OPCIONES_SEGURAS)
        analizador.feed(self._lineas_saltadas + b" ")
        raiz = None
        campos = 0
        for posicion in range(self._inicio, len(self._utf8), TROZO):
            analizador.feed(trozo := self._utf8[posicion : posicion + TROZO])
            # Left to itself, it would go on past an undeclared prefix or an undefined entity.
            for error in analizador.feed_error_log.filter_from_errors():
                raise self._mal_formado(error.message, error.line)
            # Attributes weigh as much as elements.
            campos += trozo.count(b"=")
            for _, elemento in analizador.read_events():
                raiz = elemento if raiz is None else raiz
                campos += 1
            if raiz is not None and etree.QName(raiz).localname == RAIZ_GAS and len(raiz) > 3:
                # The last child is still being read, and the one before keeps the final part from being empty.
                parte = etree.Element(raiz.tag, raiz.attrib, raiz.nsmap)
                parte.extend([deepcopy(raiz[0]), *raiz[1:-2]])
                campos = 0
                yield parte
            elif campos > MAX_CAMPOS_POR_REGISTRO:
                raise NoEntra(f"Un solo registro tiene más de {MAX_CAMPOS_POR_REGISTRO} campos.")
        yield analizador.close()

    def _mal_formado(self, detalle: str, linea: int) -> NoEntra:
        if "Excessive depth" in detalle:
            return demasiado_profundo(linea)
        causa = _causa_de(detalle)
        en_la_ultima_linea = linea > self._utf8.count(b"\n")
        if en_la_ultima_linea and not self._utf8[-200:].rstrip().endswith(b">"):
            causa = _ERRORES_DE_SINTAXIS[0][1]
        return Incompleto(f"Línea {linea}: el XML está mal formado: {causa}.")


def _causa_de(detalle: str) -> str:
    for patron, texto in _ERRORES_DE_SINTAXIS:
        if hallado := re.search(patron, detalle):
            return texto.format(*map(abreviar, hallado.groups()))
    return "error de sintaxis"


def demasiado_profundo(linea: object) -> NoEntra:
    return NoEntra(f"Línea {linea}: supera el límite de {settings.MAX_NIVELES_XML} niveles (RELEVO_MAX_NIVELES_XML).")


def _decodificar(contenido: bytes) -> bytes:
    if ES_HTML.match(contenido):
        raise NoEntra("El fichero es una página HTML, no un mensaje XML.")
    try:
        return a_utf8(contenido)
    except NoEsTexto as que:
        raise NoEntra(f"El fichero es {que}, no un mensaje XML.") from None
    except ErrorDeNegocio as error:
        raise Incompleto(str(error)) from None
