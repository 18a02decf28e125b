"""From bytes to text, for messages and tables alike, and the marks that a wrong encoding leaves in text."""

import codecs
import re

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import citar

_CODIFICACIONES = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
# By a part of the media type.
_FORMATOS = {
    "pdf": "un documento PDF",
    "image/": "una imagen",
    "rar": "un archivo RAR",
    "7z": "un archivo 7z",
    "zip": "un archivo comprimido",
    "x-tar": "un archivo tar",
}
ES_HTML = re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head>|body|table)")

# What no Spanish text has, and so shows that it was once read in the wrong encoding.
_MARCAS = (
    # A lost character, or a DOS ñ.
    "[\ufffd¤]"
    # UTF-8 read as Windows-1252: BegoÃ±a.
    "|[ÃÂ][\x80-\xbf€‚ƒ„†‡ˆ‰Š‹‘“”š›œ]|â€|(?<=[a-z])Ã|ï»¿"
    # Another alphabet read as Windows-1252: Äìèòðèé.
    "|(?=[À-ÿ]{5}).{0,4}[äåæëìîðûýþÿÄÅÆËÌÎÐÛÝÞ]"
    # DOS or Mac text read as Windows-1252: L¢pez, µngel, Garc¡a.
    "|(?<=[A-Za-z])[‚ƒ„‡¢¥Ž]|[‚‡¢¥µ](?=[A-Za-z]{3})|(?<=[A-Z])µ|(?<=[A-Za-z])[¡£](?=[a-z])"
)
# These may be in prose, but not in a name or an address.
_MARCAS_EN_UN_NOMBRE = (
    "[‚ƒ†‡‰¢£¥¦§µ\x81\x8d\x90]"
    # DOS: Gonz lez, LàPEZ, GARCÖA. A hard space beside a particle is only a space.
    r"|(?<=[a-z])(?<!\bde)(?<!\bdel)(?<!\bla)(?<!\bl[ao]s)\xa0(?!(?:de|dels?|la|l[aeo]s|el|y|i|d)\b)(?=[a-z])"
    r"|(?<=[A-Z])[àé€](?=[A-Z])|Ö(?:A|[A-Z]+EZ\b)"
    # Mac: Mu–oz, Raœl, Garc’a. Ca’n and So’n are Majorcan.
    r"|(?<=[A-Za-z])(?:[–—]|œ(?!u))(?=[a-z])|(?<=[A-Za-z][a-z])(?<!\b[Cc]a)(?<!\bSo)’(?![st]\b)(?=[a-z])"
)
# No mark starts in ASCII, and saying so makes the search several times faster.
ESTROPEADO = re.compile(f"(?![\0-~])(?:{_MARCAS})")
ESTROPEADO_EN_UN_NOMBRE = re.compile(f"(?![\0-~])(?:{_MARCAS}|{_MARCAS_EN_UN_NOMBRE})")
# Accents as Windows writes them, and DOS's where Windows would have none: Alcalá, Sáez, Martí, MARTÍN, PERÚ, Óscar.
_DE_WINDOWS = re.compile("[áíóúñÑÁÉÍÓÚüÜçÇèòºª]|[a-z][àé]".encode("cp1252"))
_DE_DOS = re.compile(
    r"[éóúñÑÁÉü]|[a-z][áí]|[A-Z][áí][a-z]|[A-Z][ÍÜ]|[A-Z]{2}[ÓÚ]|(?<![A-Za-z])[ÍÓÚÀ][A-Za-z]".encode("cp850")
)


class NoEsTexto(ErrorDeNegocio):
    """Its text is what the file is instead: «un documento PDF»."""


def codificacion_de(contenido: bytes) -> str:
    # Here, so that commands start without it.
    import chardet

    hallada = chardet.detect(contenido, include_encodings=_CODIFICACIONES, max_bytes=len(contenido) + 1)
    if not hallada["encoding"]:
        tipo = hallada["mime_type"] or ""
        raise NoEsTexto(next((que for parte, que in _FORMATOS.items() if parte in tipo), "un fichero binario"))
    return codecs.lookup(hallada["encoding"]).name


def parece_de_dos(contenido: bytes) -> bool:
    """Of bytes that pass for Windows-1252. One value alone may show nothing: DOS's á is Windows's hard space."""
    return not _DE_WINDOWS.search(contenido) and bool(_DE_DOS.search(contenido))


def a_utf8(contenido: bytes) -> bytes:
    """A whole file in UTF-8, with no byte-order mark."""
    codificacion = codificacion_de(contenido)
    try:
        texto = contenido.decode(codificacion)
    except UnicodeDecodeError as error:
        raise _ilegible(contenido[: error.start].decode(codificacion, "replace")) from None
    # Any bytes pass for Windows-1252, those of a DOS file or of one that is partly UTF-8 too.
    if codificacion == "cp1252" and (marca := ESTROPEADO.search(texto)):
        raise _ilegible(texto[: marca.start()])
    return texto.encode()


def _ilegible(anterior: str) -> ErrorDeNegocio:
    linea = anterior.count("\n") + 1
    return ErrorDeNegocio(
        f"Línea {linea}: hay un carácter ilegible: el fichero está cortado, mezcla codificaciones "
        "o es de MS-DOS o de Mac. Guárdelo como UTF-8."
    )


def estropeado(valor: str) -> ErrorDeNegocio:
    return ErrorDeNegocio(
        f"{citar(valor)} tiene caracteres estropeados por un cambio de codificación. "
        "Si viene de un fichero, guárdelo como «CSV UTF-8» o XLSX y revise sus acentos."
    )
