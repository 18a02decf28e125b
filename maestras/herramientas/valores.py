"""Values as people type them or spreadsheets store them, turned into one clean form."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache

from django.utils import timezone
from stdnum.es import cups as stdnum_cups
from stdnum.es import nie, nif

from maestras.herramientas.errores import ErrorDeNegocio

# Letters that Unicode does not split into a plain one and a mark.
_LETRAS = str.maketrans({"Ł": "L", "Ø": "O", "Đ": "D", "Æ": "AE", "Œ": "OE"})
_SEPARADORES = re.compile(r"[\s.\-_/]+")
# What XML cannot carry, and the invisible characters that come with pasted text.
_INVISIBLES = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060\ud800-\udfff\ufeff\ufffe\uffff]"
)
_CUPS = re.compile(r"ES[0-9]{16}[A-Z]{2}(?:[0-9A-Z]{1,2})?")
_NIF = re.compile(r"[0-9]{8}[A-Z]|[A-HJ-NP-SUVW][0-9]{7}[0-9A-Z]")
_NIE = re.compile(r"[XYZ][0-9]{7}[A-Z]")
_DNI_O_NIE = re.compile(r"(?:ES)?([XYZ]?)0{0,9}([0-9]{1,8})([A-Z])")
# A DNI, the NIF of a Spaniard who has none (K, L) or a company's. M, N and W are given to foreigners.
_DE_ESPANA = re.compile(r"[0-9]{8}[A-Z]|[A-HJ-LP-SUV][0-9]{7}[0-9A-Z]")
# Kinds of document, in gas and in electricity.
_PASAPORTE, _OTRO_DOCUMENTO = ("03", "PS"), ("08", "OT")

_MESES = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_MESES_EN_INGLES = "january february march april may june july august september october november december"
NUMERO_DE_MES = {"sept": 9} | {
    nombre: numero
    for meses in (_MESES, _MESES_EN_INGLES)
    for numero, mes in enumerate(meses.split(), 1)
    for nombre in (mes, mes[:3])
}
_FECHAS = tuple(
    re.compile(rf"{forma}(?:(?:t|,? +)(?P<hora>\d{{1,2}}:.+))?", re.ASCII)
    for forma in (
        r"(?P<a>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        r"(?P<d>\d\d?)[-/.](?P<m>\d\d?)[-/.](?P<a>\d{4})",
        r"(?P<d>\d\d?)/(?P<m>\d\d?)/(?P<a>\d\d)",
        r"(?P<a>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)(?:[-/ ]| de )(?P<m>[a-z]+)\.?(?:[-/ ]| de )(?P<a>\d{4}|\d\d)",
    )
)
_DOS_NUMEROS_Y_EL_ANO = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](?:\d{4}|\d\d)(?:(?:[Tt]|,? +)\d\d?:.+)?", re.ASCII)
# Spreadsheets count days from here. Only 1954 to 2091 pass for a date, so that a stray number does not.
_DIA_CERO, _SERIES = date(1899, 12, 30), range(20_000, 70_000)

# Each way to write a number, with its thousands separator.
_NUMEROS = (
    (re.compile(r"[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+"), " "),
    # A larger exponent is a long number that a spreadsheet has rounded.
    (re.compile(r"[0-9](?:[.,][0-9]+)?[Ee](?:-[0-9]{1,2}|\+?0?[0-9])"), " "),
    (re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+)?"), "."),
    (re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?"), ","),
    (re.compile(r"[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]+)?"), " "),
)
_UN_PUNTO_DE_MILES = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_UNA_COMA_DE_MILES = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")

_HORA = re.compile(r"([0-9]{1,2})(?:[:.,h]([0-5][0-9])(?::([0-5][0-9]))?)? ?(?:h\.?|horas)?")
_BOOLEANOS = dict.fromkeys(("S", "SI", "1", "TRUE", "VERDADERO", "X", "Y", "YES"), True) | dict.fromkeys(
    ("N", "NO", "0", "FALSE", "FALSO"), False
)


def citar(valor: object) -> str:
    """A value as an error message shows it."""
    texto = " ".join(texto_limpio(valor).split())
    return f"«{texto[:60]}…»" if len(texto) > 60 else f"«{texto}»"


def texto_limpio(valor: object) -> str:
    """Trimmed, with composed accents, and without what XML cannot carry. Line breaks stay."""
    if isinstance(valor, str):
        if valor.isascii() and valor.isprintable():
            return valor.strip()
        texto = _INVISIBLES.sub("", valor).replace("\r\n", "\n").replace("\xa0", " ")
        return unicodedata.normalize("NFC", texto).strip()
    if isinstance(valor, float):
        # A spreadsheet keeps 15 digits: the rest is binary noise.
        return format(Decimal(f"{valor:.15g}"), "f")
    return "" if valor is None else texto_limpio(str(valor))


def clave_de_busqueda(texto: str) -> str:
    """Upper case, without accents or punctuation, one space between words."""
    if not texto.isascii():
        texto = unicodedata.normalize("NFKD", texto).upper().translate(_LETRAS).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[A-Z0-9]+", texto.upper()))


# Each rule and each message of a request asks about the same one or two.
@lru_cache(maxsize=16)
def documento(texto: str, tipo: str | None = None) -> str:
    """An identity document in the form in which it is stored and compared.

    A DNI or a NIE gets its nine characters, if its letter says that it is one. Give `tipo` when it is known:
    one passport in 23 that is digits and a letter would pass for a DNI.
    """
    limpio = _SEPARADORES.sub("", texto).upper()
    if tipo in _PASAPORTE:
        return limpio
    if re.fullmatch(r"ES[0-9A-Z][0-9]{7}[0-9A-Z]", limpio):
        return limpio[2:]
    if len(limpio) != 9 and tipo not in _OTRO_DOCUMENTO and (partes := _DNI_O_NIE.fullmatch(limpio)):
        inicial, numero, letra = partes.groups()
        entero = (inicial + numero.zfill(8 - len(inicial))) + letra
        if len(entero) == 9 and nif.is_valid(entero):
            return entero
    return limpio


def documento_valido(tipo: str, numero: str) -> bool:
    """Only a NIF or a NIE has a check digit. A foreigner's NIF is their NIE."""
    if tipo in ("01", "NI"):
        return bool(nif.is_valid(documento(numero)))
    return tipo not in ("04", "NE") or bool(nie.is_valid(documento(numero)))


def mismo_documento(uno: str, otro: str) -> bool:
    """Leading zeros never tell two people apart, and spreadsheets drop them."""
    return documento(uno).lstrip("0") == documento(otro).lstrip("0")


def tipo_de_documento(numero: str, sector: str = "gas") -> str:
    """The sector's code for a NIF, a NIE or "other", told from the shape of the number."""
    if not (limpio := documento(numero)):
        return ""
    gas, electricidad = (
        ("01", "NI") if _NIF.fullmatch(limpio) else ("04", "NE") if _NIE.fullmatch(limpio) else ("08", "OT")
    )
    return gas if sector == "gas" else electricidad


def nacionalidad_del_documento(numero: str, tipo: str | None = None) -> str:
    """ES where the document proves it, and otherwise "": not known."""
    return "ES" if tipo not in (*_PASAPORTE, *_OTRO_DOCUMENTO) and _DE_ESPANA.fullmatch(documento(numero, tipo)) else ""


def clave_de_cups(valor: object) -> str:
    """What a CUPS is looked up by, whether or not it is a valid one."""
    return _SEPARADORES.sub("", texto_limpio(valor)).upper()[:20]


def cups(valor: object) -> str:
    """The 20 characters that identify a supply point, without the border point's suffix."""
    limpio = _SEPARADORES.sub("", texto_limpio(valor)).upper()
    if not _CUPS.fullmatch(limpio):
        raise ErrorDeNegocio(f"{citar(valor)} no es un CUPS: debe tener ES, 16 cifras y 2 letras de control.")
    if stdnum_cups.calc_check_digits(limpio) != limpio[18:20]:
        raise ErrorDeNegocio(
            f"{citar(valor)} no es un CUPS válido: las letras de control no corresponden a las cifras."
        )
    return limpio[:20]


def cifras(valor: object, ancho: int) -> str:
    """A code of fixed width, with the leading zeros that a spreadsheet dropped."""
    if not (partes := re.fullmatch(rf"([0-9]{{1,{ancho}}})(?:[.,]0)?", texto_limpio(valor))):
        raise ErrorDeNegocio(f"{citar(valor)} no es un código de {ancho} cifras.")
    return partes[1].zfill(ancho)


def _clave_de_codigo(texto: str) -> str:
    return clave_de_busqueda(re.sub(r"^([0-9]+)[.,]0$", r"\1", texto)).lstrip("0")


def codigo(valor: object, validos: Collection[str]) -> str:
    """The one of `validos` that is meant, whatever its case, accents, spaces or leading zeros."""
    texto = texto_limpio(valor)
    if texto in validos:
        return texto
    clave = _clave_de_codigo(texto)
    parecidos = [valido for valido in validos if _clave_de_codigo(valido) == clave]
    if len(parecidos) == 1 and texto[:1].isalnum() and (clave or texto.startswith("0")):
        return parecidos[0]
    muestra = ", ".join(list(validos)[:15]) + ("…" if len(validos) > 15 else ".")
    raise ErrorDeNegocio(f"{citar(valor)} no es un valor admitido." + (f" Valen: {muestra}" if validos else ""))


def booleano(valor: object) -> bool:
    texto = texto_limpio(valor).upper().replace("Í", "I").removesuffix(".0")
    if texto not in _BOOLEANOS:
        raise ErrorDeNegocio(f"{citar(valor)} no es «S» ni «N».")
    return _BOOLEANOS[texto]


def _numero(valor: object) -> Decimal:
    texto = texto_limpio(valor).replace("\u202f", " ")
    signo, cuerpo = (texto[0], texto[1:]) if texto.startswith(("+", "-")) else ("", texto)
    for forma, miles in _NUMEROS:
        if len(cuerpo) <= 40 and forma.fullmatch(cuerpo):
            return Decimal(signo + cuerpo.replace(miles, "").replace(",", "."))
    raise ErrorDeNegocio(f"{citar(valor)} no es un número: escríbalo como 1234 o 1234,5.")


def decimal(valor: object) -> Decimal:
    if isinstance(valor, str) and _UN_PUNTO_DE_MILES.fullmatch(texto := texto_limpio(valor)):
        raise ErrorDeNegocio(
            f"{citar(valor)} es ambiguo: escriba {texto.replace('.', '')} o {texto.replace('.', ',')}."
        )
    return _numero(valor)


def entero(valor: object) -> int:
    if isinstance(valor, str):
        texto = texto_limpio(valor)
        if _UN_PUNTO_DE_MILES.fullmatch(texto):
            return int(texto.replace(".", ""))
        if _UNA_COMA_DE_MILES.fullmatch(texto):
            raise ErrorDeNegocio(f"{citar(valor)} es ambiguo: escriba un número entero, sin coma.")
    numero = _numero(valor)
    if numero != int(numero):
        raise ErrorDeNegocio(f"{citar(valor)} no es un número entero.")
    return int(numero)


def _dos_numeros(valor: object) -> tuple[int, int]:
    """The two numbers before the year, as written; zeros if it has no such form."""
    partes = _DOS_NUMEROS_Y_EL_ANO.fullmatch(texto_limpio(valor))
    return (int(partes[1]), int(partes[2])) if partes else (0, 0)


def solo_con_el_mes_primero(valor: object) -> bool:
    mes, dia = _dos_numeros(valor)
    return 1 <= mes <= 12 < dia <= 31


def fecha_ambigua(valor: object) -> bool:
    """Whether swapping its day and month would give another date."""
    dia, mes = (valor.day, valor.month) if isinstance(valor, date) else _dos_numeros(valor)
    return dia != mes and 1 <= dia <= 12 and 1 <= mes <= 12


@lru_cache(maxsize=8192)
def _dia_y_hora(valor: str) -> tuple[date, time]:
    texto = valor.lower()
    if (serie := re.fullmatch(r"([0-9]{5})(?:[.,]([0-9]+))?", texto)) and int(serie[1]) in _SERIES:
        segundos = min(round(float(f"0.{serie[2] or 0}") * 86_400), 86_399)
        momento = datetime.combine(_DIA_CERO, time()) + timedelta(days=int(serie[1]), seconds=segundos)
        return momento.date(), momento.time()
    if not (partes := next(filter(None, (forma.fullmatch(texto) for forma in _FECHAS)), None)):
        raise ErrorDeNegocio(f"{citar(valor)} no es una fecha: escríbala como dd/mm/aaaa.")
    ano = int(partes["a"])
    if len(partes["a"]) == 2:
        ano += 2000 if ano < 70 else 1900
    try:
        dia = date(ano, NUMERO_DE_MES.get(partes["m"]) or int(partes["m"]), int(partes["d"]))
        hora = time.fromisoformat(
            re.sub(r"^(?=\d:)| ", lambda m: "" if m[0] else "0", partes["hora"] or "00:00").upper()
        )
    except ValueError:
        causa = "lleva el mes primero" if solo_con_el_mes_primero(valor) else "no es una fecha válida"
        raise ErrorDeNegocio(f"{citar(valor)} {causa}: escríbala como dd/mm/aaaa.") from None
    if not 1900 < ano < 2200:
        raise ErrorDeNegocio(f"{citar(valor)} no es una fecha verosímil: revise el año.")
    return dia, hora


def fecha(valor: object) -> date:
    """Day first, unless the year is. A moment with an offset has the day of the distributor's zone."""
    dia, hora = _dia_y_hora(texto_limpio(valor))
    return timezone.localdate(datetime.combine(dia, hora)) if hora.tzinfo else dia


def fecha_y_hora(texto: object, zona: tzinfo) -> datetime:
    """A moment in `zona`, which is also where a time with no offset is read. A bare date is its midnight."""
    momento = datetime.combine(*_dia_y_hora(texto_limpio(texto)))
    return momento.astimezone(zona) if momento.tzinfo else momento.replace(tzinfo=zona)


def hora(valor: object) -> time:
    """9:30, 9.30, 09:30:00, 9h30 or 9 h. A number in a spreadsheet's cell is a part of a day."""
    if isinstance(valor, datetime | time):
        return time(valor.hour, valor.minute, valor.second)
    if isinstance(valor, float) and 0 <= valor < 1:
        return (datetime.combine(_DIA_CERO, time()) + timedelta(seconds=min(round(valor * 86_400), 86_399))).time()
    if partes := _HORA.fullmatch(texto_limpio(valor).lower()):
        horas, minutos, segundos = (int(parte or 0) for parte in partes.groups())
        if horas < 24:
            return time(horas, minutos, segundos)
    raise ErrorDeNegocio(f"{citar(valor)} no es una hora: escríbala como 09:30.")
