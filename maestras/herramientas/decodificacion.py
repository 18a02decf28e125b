"""The one decoder of text files, for messages and tables alike. It works in pieces, whatever the size."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import BinaryIO

from maestras.herramientas.errores import ErrorDeNegocio

TROZO = 1 << 20
REMEDIO = "Guarde el fichero como UTF-8."

# UTF-32 goes first: its little-endian mark begins like that of UTF-16.
_MARCAS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Latin letters and punctuation in UTF-8: sequences that Windows-1252 text does not form by chance.
_UTF8 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
# Where CP850 and MacRoman keep their accented letters, Windows-1252 has symbols or nothing.
_AJENO = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"
    rb"|[\x82\x84\x87\xa2\xa4\xa5](?:(?<=[A-Za-z].)|(?=[A-Za-z]{2}))"
    rb"|[\xa1\xa3](?<=[A-Za-z].)(?=[a-z])"
    rb"|\x8e(?<=[a-z].)"
)
# Also a dash, an apostrophe or a hard space inside a word, unless the file has proper accents elsewhere.
_DUDOSO = re.compile(
    rb"[\x96\x97\x9c](?<=[A-Za-z].)(?=[a-z])|\x92(?<=[A-Za-z][a-z].)(?=[a-z])(?![st]\b)|\xa0(?<=[a-z].)(?=[a-z])"
    rb"|[\xb5\xd6](?<=[A-Z].)(?=[A-Z])|\xe0(?<=[A-Z].)(?=[A-Z])|[\xe7\xea\xee\xf2](?<=[A-Z].)(?=[A-Z])"
)
# Another alphabet: a run of high bytes that are not all letters and signs used in Spain.
_NO_IBERICO = b"[^\\x00-\\x7f%s]" % "áéíóúàèòïüñçãõâêôÁÉÍÓÚÀÈÒÏÜÑÇÃÕºª¿¡«»·€°´“”‘’–—…\xa0".encode("cp1252")
_OTRO_ALFABETO = re.compile(rb"%s(?:[\x80-\xff]{3}|(?<=[\x80-\xff]{4}))" % _NO_IBERICO)
_ACENTOS = re.compile(rb"[\xe1\xe9\xed\xf1\xf3\xfa\xc1\xc9\xcd\xd1\xd3\xda]")

_CONTROLES = bytes([*range(9), *range(14, 32)])
_FORMATOS = (
    (rb"\s*%PDF", "un documento PDF"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00\x00\x00\x00", "una imagen"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "un documento de OpenDocument"),
    (rb"PK(?:\x03\x04|\x05\x06|\x07\x08)", "un archivo ZIP"),
    (rb"Rar!\x1a", "un archivo RAR"),
    (rb"7z\xbc\xaf", "un archivo 7z"),
    (rb"\x1f\x8b", "un archivo gzip"),
    (rb"BZh[1-9]1AY", "un archivo bzip2"),
    (rb"\xfd7zXZ", "un archivo xz"),
    (rb".{257}ustar", "un archivo tar"),
    (rb"\xd0\xcf\x11\xe0", "un documento antiguo de Office, o protegido con contraseña"),
    (rb"\{\\rtf", "un documento RTF"),
    (rb"\x7fELF|MZ\x90\x00", "un programa"),
    (rb"SQLite format 3", "una base de datos"),
    (rb"(?i:(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head>|body|table))", "una página HTML"),
)
_FORMATO = re.compile(b"|".join(b"(%s)" % firma for firma, _ in _FORMATOS), re.DOTALL)


def que_es(contenido: bytes) -> str | None:
    """What a file is, if its first bytes show that it is neither a message nor a table in text."""
    inicio = contenido[:1024]
    if firma := _FORMATO.match(inicio):
        return _FORMATOS[(firma.lastindex or 1) - 1][1]
    # A stray control character does not make a text binary.
    controles = len(inicio) - len(inicio.translate(None, _CONTROLES))
    return "un fichero binario" if controles * 20 > len(inicio) and not _unicode_anunciado(inicio) else None


def _unicode_anunciado(inicio: bytes) -> str | None:
    for marca, codificacion in _MARCAS:
        if inicio.startswith(marca):
            return codificacion
    # Latin text in UTF-16 has a zero in every other byte.
    pares, impares = inicio[:1024:2].count(0), inicio[1:1024:2].count(0)
    if max(pares, impares) > min(len(inicio), 1024) / 4 > min(pares, impares) * 4:
        return "utf-16-be" if pares > impares else "utf-16-le"
    return None


def _trozos(flujo: BinaryIO) -> Iterator[bytes]:
    flujo.seek(0)
    while trozo := flujo.read(TROZO):
        yield trozo


def _buscar(patron: re.Pattern[bytes], flujo: BinaryIO) -> int | None:
    """The line of the first match."""
    linea, cola = 1, b""
    for trozo in _trozos(flujo):
        if not (texto := cola + trozo).isascii() and (hallado := patron.search(texto)):
            return linea + texto.count(b"\n", 0, hallado.start())
        cola = texto[-4:]
        linea += texto.count(b"\n", 0, len(texto) - len(cola))
    return None


def _primer_fallo(flujo: BinaryIO, codificacion: str) -> tuple[int, bytes | None] | None:
    """The line at which decoding fails and, if the file merely stops there, the bytes left over."""
    decodificador = codecs.getincrementaldecoder(codificacion)()
    linea = 1
    for trozo in _trozos(flujo):
        estado = decodificador.getstate()
        try:
            linea += decodificador.decode(trozo).count("\n")
        except UnicodeDecodeError as error:
            decodificador.setstate(estado)
            decodificador.errors = "ignore"
            sano = trozo[: max(0, len(trozo) - len(error.object) + error.start)]
            return linea + decodificador.decode(sano).count("\n"), None
    resto = decodificador.getstate()[0]
    return (linea, resto) if resto else None


def _pagina_de_codigos(declarada: str | None) -> str:
    try:
        nombre = codecs.lookup(declarada or "").name
    except (LookupError, ValueError):
        return "cp1252"
    # Files labelled ISO-8859-1 often hold the euro sign and the quotes of Windows-1252, its superset.
    conocida = re.fullmatch(r"iso8859-(?!1$)\d+|cp(?:125\d|437|85\d)|mac-roman", nombre)
    return nombre if conocida else "cp1252"


def codificacion_de(flujo: BinaryIO, declarada: str | None = None) -> str:
    """The codec that reads the whole of a seekable file without error. A doubtful file is refused."""
    flujo.seek(0)
    anunciada = _unicode_anunciado(flujo.read(1024))
    if not (fallo := _primer_fallo(flujo, anunciada or "utf-8")):
        return anunciada or "utf-8"
    linea, resto = fallo
    linea_utf8 = _buscar(_UTF8, flujo)
    # A lone last byte may just be the é that ends a Windows-1252 file.
    if resto and (anunciada or linea_utf8 or len(resto) > 1 or resto in b"\xc2\xc3"):
        raise ErrorDeNegocio(f"El fichero está truncado: se corta a mitad de un carácter en la línea {linea}.")
    if anunciada:
        nombre = anunciada[:6].rstrip("-").upper()
        raise ErrorDeNegocio(f"El fichero empieza en {nombre}, pero la línea {linea} no lo está. {REMEDIO}")
    if linea_utf8:
        raise ErrorDeNegocio(
            f"El fichero mezcla codificaciones: usa UTF-8 (línea {linea_utf8}), "
            f"pero la línea {linea} tiene caracteres en otra. {REMEDIO}"
        )
    pagina = _pagina_de_codigos(declarada)
    if pagina == "cp1252":
        if extranjera := _buscar(_OTRO_ALFABETO, flujo):
            raise ErrorDeNegocio(f"La línea {extranjera} parece estar en la codificación de otro alfabeto. {REMEDIO}")
        ajena = _buscar(_AJENO, flujo) or (not _buscar(_ACENTOS, flujo) and _buscar(_DUDOSO, flujo))
        if ajena:
            raise ErrorDeNegocio(
                f"La línea {ajena} no está en UTF-8 ni en Windows-1252: parece de MS-DOS (CP850) o de Mac. {REMEDIO}"
            )
    elif fallo := _primer_fallo(flujo, pagina):
        raise ErrorDeNegocio(f"El fichero declara {declarada}, pero la línea {fallo[0]} no lo está. {REMEDIO}")
    return pagina


def a_utf8(contenido: bytes, declarada: str | None = None) -> bytes:
    """The text in UTF-8 with no byte-order mark: the same object if it already is."""
    if contenido.isascii() and b"\0" not in contenido[:1024]:
        return contenido
    flujo = io.BytesIO(contenido)
    codificacion = codificacion_de(flujo, declarada)
    if codificacion == "utf-8":
        return contenido
    salida = io.BytesIO()
    for texto in codecs.iterdecode(_trozos(flujo), codificacion):
        salida.write(texto.encode())
    return salida.getvalue()
