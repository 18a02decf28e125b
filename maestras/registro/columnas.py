"""How each column of master data is read and checked, whether it comes in a file or is typed in the admin."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from django.utils.encoding import force_str

from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import citar
from maestras.models import Agente, EstadoPunto, Sector
from maestras.tablas.codigos import Codigos

Lector = Callable[[Any], Any]

# The largest that a message can carry.
MAX_CONSUMO, MAX_POTENCIA = 10**12 - 1, 10**14 - 1
MAX_CAUDAL, MAX_PRESION = Decimal("999999999.9999999"), Decimal("99999.999")

_NOTACION_CIENTIFICA = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+")
# A lost character, or UTF-8 that was once read as Windows-1252.
_ESTROPEADO = re.compile("\ufffd|Ã[\xa1-\xbf‘‰“š‡œ]|Â[ºª·]")

# The code table of each coded column: (gas, electricity) where the sectors differ.
TABLAS: dict[str, str | tuple[str, str]] = {
    "provincia": "provincia",
    "peaje": "peaje",
    "uso": "uso_gas",
    "metodo_facturacion": "metodo_facturacion",
    "resultado_inspeccion": "resultado_inspeccion",
    "tension": "tension",
    "tipo_punto_medida": "tipo_punto_medida",
    "telegestion": "telegestion",
    "modo_lectura": "modo_lectura",
    "periodicidad_facturacion": "periodicidad_facturacion",
    "titular_tipo_documento": ("tipo_documento", "tipo_identificador"),
    "titular_nacionalidad": "nacionalidad",
    "esencial": ("esencial_gas", "esencial_electricidad"),
    "protegido": "protegido",
    "tarifa": "tarifa",
    "contador_propiedad": "propiedad_contador",
}
# The same kind of document in gas and in electricity.
_DOCUMENTOS = (("01", "NI"), ("03", "PS"), ("04", "NE"), ("07", "NV"), ("08", "OT"))
# Other ways to write a code.
_SINONIMOS: dict[str, dict[str, str]] = {
    "tipo_documento": {electricidad: gas for gas, electricidad in _DOCUMENTOS},
    "tipo_identificador": {forma: electricidad for gas, electricidad in _DOCUMENTOS for forma in (gas, gas[1])},
    "esencial_gas": {"N": "0", "NO": "0"},
    "esencial_electricidad": {"N": "00", "NO": "00"},
    "protegido": {"N": "0", "NO": "0", "S": "1", "SI": "1"},
}


def tabla_de(columna: str, sector: str) -> str:
    tabla = TABLAS[columna]
    return tabla if isinstance(tabla, str) else tabla[sector == Sector.ELECTRICIDAD]


def texto(valor: object, largo: int) -> str:
    """One line of text, as the messages carry it."""
    limpio = " ".join(valores.texto_limpio(valor).split())
    if len(limpio) > largo:
        raise ErrorDeNegocio(f"{citar(valor)} tiene {len(limpio)} caracteres, y solo caben {largo}.")
    if isinstance(valor, date):
        raise ErrorDeNegocio(f"{citar(valor)} es una fecha: dé formato de texto a la columna y vuelva a escribirlo.")
    if not limpio.isascii() and _ESTROPEADO.search(limpio):
        raise ErrorDeNegocio(f"{citar(valor)} tiene caracteres estropeados por un cambio de codificación.")
    return limpio


def _identificador(valor: object, largo: int) -> str:
    # A spreadsheet keeps 15 digits of a number, and exports still fewer.
    redondeado = isinstance(valor, int | float) and abs(valor) >= 10**15
    if redondeado or _NOTACION_CIENTIFICA.fullmatch(valores.texto_limpio(valor)):
        raise ErrorDeNegocio(f"{citar(valor)} ha perdido cifras en la hoja de cálculo: guarde la columna como texto.")
    limpio = valores.texto_limpio(valor)
    # Some exports write every whole number as 7.0.
    return texto(limpio[:-2] if limpio.endswith(".0") and limpio[:-2].isdigit() else valor, largo)


def _documento(valor: object) -> str:
    numero = texto(valores.documento(_identificador(valor, 40)), 20)
    con_ceros = numero.zfill(9)
    return con_ceros if 6 < len(numero) < 9 and valores.documento_valido("01", con_ceros) else numero


def _municipio(valor: object) -> str:
    """The INE's code: three digits and a check digit, or five with the province."""
    cifras = valores.cifras(valor, 5)
    return cifras if len(valores.texto_limpio(valor).removesuffix(".0")) == 5 else cifras[1:]


def _cantidad(valor: object, maximo: int | Decimal) -> int | Decimal:
    """A number from zero to `maximo`, with no more decimals than that has."""
    numero = valores.entero(valor) if isinstance(maximo, int) else valores.decimal(valor)
    if not 0 <= numero <= maximo:
        raise ErrorDeNegocio(f"{citar(valor)} debe estar entre 0 y {str(maximo).replace('.', ',')}.")
    if isinstance(maximo, Decimal) and numero != Decimal(numero).quantize(maximo):
        raise ErrorDeNegocio(f"{citar(valor)} tiene más de {len(str(maximo).partition('.')[2])} decimales.")
    return numero


def opcion(valor: object, opciones: Any) -> str:
    """One of a `TextChoices`, by its value or by the label that the pages show."""
    clave = valores.clave_de_busqueda(valores.texto_limpio(valor))
    por_rotulo = {valores.clave_de_busqueda(force_str(rotulo)): codigo for codigo, rotulo in opciones.choices}
    return por_rotulo.get(clave) or valores.codigo(valor, opciones.values)


def _recordando(lector: Lector) -> Lector:
    """For a column that repeats a few values over a million rows."""
    return lru_cache(maxsize=8192, typed=True)(lector)


LECTORES: dict[str, Lector] = {
    "cups": valores.cups,
    "sector": _recordando(partial(opcion, opciones=Sector)),
    "estado": _recordando(partial(opcion, opciones=EstadoPunto)),
    "municipio": _recordando(_municipio),
    "codigo_postal": _recordando(partial(valores.cifras, ancho=5)),
    "tipo_via": _recordando(lambda valor: texto(valores.texto_limpio(valor).upper(), 5)),
    "calle": partial(texto, largo=60),
    "numero": _recordando(partial(_identificador, largo=4)),
    "consumo_anual": partial(_cantidad, maximo=MAX_CONSUMO),
    "caudal_diario": partial(_cantidad, maximo=MAX_CAUDAL),
    "telemedida": _recordando(valores.booleano),
    "red": _recordando(partial(_identificador, largo=14)),
    "multicomercializador": _recordando(valores.booleano),
    "fecha_fin_infraestructura": _recordando(valores.fecha),
    "proxima_lectura": _recordando(valores.fecha),
    "fecha_inspeccion": _recordando(valores.fecha),
    "potencia_maxima": _recordando(partial(_cantidad, maximo=MAX_POTENCIA)),
    "titular_documento": _documento,
    "titular_nombre": partial(texto, largo=80),
    "titular_apellido1": partial(texto, largo=80),
    "titular_apellido2": partial(texto, largo=80),
    "telefono": partial(_identificador, largo=20),
    "cnae": _recordando(partial(valores.cifras, ancho=4)),
    "contador_modelo": _recordando(partial(texto, largo=50)),
    "contador_tipo": _recordando(partial(texto, largo=7)),
    "contador_numero": partial(_identificador, largo=18),
    "contador_presion": _recordando(partial(_cantidad, maximo=MAX_PRESION)),
}


def _codificado(valor: object, validos: list[str], sinonimos: dict[str, str]) -> str:
    return valores.codigo(sinonimos.get(valores.clave_de_busqueda(valores.texto_limpio(valor)), valor), validos)


def _comercializador(valor: object, agentes: dict[str, Agente], sector: str) -> Agente:
    if not (agente := agentes.get(valores.cifras(valor, 4))):
        raise ErrorDeNegocio(f"{citar(valor)} no es ningún agente de {sector}: cárguelo antes con «importar_agentes».")
    return agente


def lector_de(columna: str, sector: str, codigos: Codigos) -> Lector:
    """The function that cleans a value that is not blank, or raises `ErrorDeNegocio`."""
    if columna == "comercializador":
        agentes = {agente.codigo: agente for agente in Agente.objects.filter(sector=sector)}
        return _recordando(partial(_comercializador, agentes=agentes, sector=sector))
    if columna in TABLAS:
        tabla = tabla_de(columna, sector)
        validos = [codigo for codigo, _ in codigos.opciones(tabla)]
        return _recordando(partial(_codificado, validos=validos, sinonimos=_SINONIMOS.get(tabla, {})))
    return LECTORES[columna]


def completar_titular(datos: dict[str, Any], sector: str) -> None:
    """Fill in the holder's kind of document from the number, and Spanish nationality, where they are blank."""
    if numero := datos.get("titular_documento"):
        tipo = datos.get("titular_tipo_documento") or valores.tipo_de_documento(numero, sector)
        datos.update(titular_tipo_documento=tipo, titular_nacionalidad=datos.get("titular_nacionalidad") or "ES")
