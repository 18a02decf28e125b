"""A stored file, record by record, with the place of each value in it.

lxml would not serve: a refused file may be cut or malformed, and the other records must keep their exact bytes.
"""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from atr.models import Solicitud
from atr.privacidad.campos import COMENTARIO, Criba, Hoja
from maestras.herramientas.valores import clave_de_cups

_MARCA = re.compile(
    r"<!--(?P<comentario>.*?)(?:-->|\Z)|<[?!](?!\[)[^<>]*>"
    r"|<(?P<cierre>/?)(?:[\w.-]++:)?(?P<nombre>[\w.-]++)(?P<resto>[^<>]*+)>"
    r"|(?P<texto>(?:[^<]++|<!\[CDATA\[.*?(?:\]\]>|\Z))++)",
    re.DOTALL,
)
_CDATA = re.compile(r"<!\[CDATA\[(.*?)\]\]>", re.DOTALL)
_REGISTRO_DE_GAS = re.compile(r"a[0-9]+s?[0-9]*")
_MAX_NIVELES = 50


@dataclass(slots=True)
class Registro:
    """`inicio` and `fin` are places in `Documento.texto`, as is each of `sitios`."""

    inicio: int
    fin: int
    hojas: list[Hoja] = field(default_factory=list)
    sitios: list[tuple[int, int]] = field(default_factory=list)

    def valor(self, *campos: str) -> str:
        return next((una.valor for una in self.hojas if una.nombre in campos), "")

    @property
    def referencia(self) -> str:
        return self.valor("comreferencenum", "CodigoDeSolicitud")

    @property
    def codigo(self) -> str:
        return self.valor("reqcode")

    def es_de(self, s: Solicitud) -> bool:
        """Two retailers may use one reference, and so may two records of a file."""
        cups = clave_de_cups(self.valor("cups", "CUPS"))
        if cups and s.cups and cups != s.cups:
            return False
        return self.referencia == s.referencia or self.codigo == s.codigo


class Documento:
    def __init__(self, contenido: bytes) -> None:
        self.texto, self.codificacion = _leer(contenido)
        self.es_xml = self.texto.lstrip("\ufeff \t\r\n").startswith(("<", "ï»¿<"))
        # First what is outside any record of gas: its heading, or the whole of an electricity message.
        self.registros = [Registro(0, len(self.texto))]
        if self.es_xml:
            self._recorrer()

    @property
    def agentes(self) -> set[str]:
        """Its sender and its addressee."""
        campos = ("dispatchingcompany", "destinycompany", "CodigoREEEmpresaEmisora", "CodigoREEEmpresaDestino")
        return {self.registros[0].valor(campo).zfill(4) for campo in campos}

    def _recorrer(self) -> None:
        abiertos: list[tuple[str, int]] = []
        actual = self.registros[0]
        for marca in _MARCA.finditer(self.texto):
            if nombre := marca["nombre"]:
                if marca["cierre"]:
                    if nombre in (nombres := [uno for uno, _ in abiertos]):
                        del abiertos[len(nombres) - 1 - nombres[::-1].index(nombre) :]
                    if _REGISTRO_DE_GAS.fullmatch(nombre) and actual is not self.registros[0]:
                        actual.fin, actual = marca.end(), self.registros[0]
                elif not marca["resto"].endswith("/"):
                    if _REGISTRO_DE_GAS.fullmatch(nombre):
                        self.registros.append(actual := Registro(marca.start(), len(self.texto)))
                        del abiertos[1:]
                    abiertos[_MAX_NIVELES:] = [(nombre, marca.start())]
            elif (parte := marca.lastgroup) and (crudo := marca[parte]).strip():
                valor = " ".join(html.unescape(_CDATA.sub(r"\1", crudo)).split())
                campo = abiertos[-1][0] if abiertos and parte == "texto" else COMENTARIO
                actual.hojas.append(Hoja(tuple(abiertos[:-1]), campo, valor))
                actual.sitios.append(marca.span(parte))

    def cribado(self, criba_de: Callable[[Registro], Criba | None]) -> bytes:
        """The same bytes, but for the values that each record's sieve changes."""
        partes, hecho = [], 0
        for (inicio, fin), valor in sorted(self._cambios(criba_de)):
            partes += [self.texto[hecho:inicio], escape(valor)]
            hecho = fin
        return self.codificar("".join([*partes, self.texto[hecho:]]))

    def codificar(self, texto: str) -> bytes:
        return texto.encode(self.codificacion, "xmlcharrefreplace")

    def _cambios(self, criba_de: Callable[[Registro], Criba | None]) -> Iterator[tuple[tuple[int, int], str]]:
        for registro in self.registros:
            if criba := criba_de(registro):
                for hoja, sitio, valor in zip(
                    registro.hojas, registro.sitios, criba.valores(registro.hojas), strict=True
                ):
                    if valor != hoja.valor:
                        yield sitio, valor


def _leer(contenido: bytes) -> tuple[str, str]:
    """In an encoding that writes the same bytes back, whatever they are. A guess at the true one would not."""
    principio = contenido[:200]
    if principio.count(0) > len(principio) // 3:
        codificacion = "utf-16-be" if principio[::2].count(0) > principio[1::2].count(0) else "utf-16-le"
        # A cut file may end in half a character.
        return contenido.decode(codificacion, "replace"), codificacion
    try:
        return contenido.decode(), "utf-8"
    except UnicodeDecodeError:
        return contenido.decode("latin-1"), "latin-1"
