"""Write a message from plain facts. The XSD chooses which of them go in, and in what order."""

import re
from collections.abc import Callable, Sequence
from datetime import date, time
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from lxml import etree

from atr.formatos.datos import VALOR, Datos, lista
from atr.formatos.estructura import Campo, estructura
from atr.formatos.origenes import nombrar
from atr.formatos.validacion import analizar, incumplimientos
from maestras.herramientas.errores import FaltaDato

_DECLARACION = '<?xml version="1.0" encoding="{}"?>\n'
_EN_UTF8 = _DECLARACION.format("UTF-8")
_ESPECIALES = re.compile('[&<>"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_DESCONOCIDOS: tuple[object, ...] = (None, "", [])
_A_TEXTO: dict[type, Callable[[Any], str]] = {
    str: partial(_ESPECIALES.sub, lambda caracter: _ESCAPES.get(caracter[0], "")),
    bool: lambda valor: "S" if valor else "N",
    int: str,
    date: date.isoformat,
    time: lambda valor: valor.isoformat("seconds"),
    Decimal: lambda valor: f"{valor.normalize():f}",
}


class MensajeNoValido(FaltaDato):
    pass


def escribir(esquema: str, cabecera: Datos, datos: Datos) -> bytes:
    """A valid UTF-8 message, or an error that names what it lacks.

    None and "" mean that a fact is not known. An optional block that lacks one is left out.
    """
    forma = estructura(esquema)
    # A self-reading has its values beside its body, not inside it.
    contenido = {campo.nombre: datos.get(campo.nombre) for campo in forma.raiz.hijos[2:]}
    if registro := forma.registro:
        contenido[registro.nombre] = datos
    comienzo = _comienzo(esquema, *cabecera.items())
    faltan: list[Campo] = []
    cuerpo = _hijos(forma.raiz.hijos[1:], contenido, "  ", faltan)
    _denunciar(esquema, faltan)
    xml = f"{comienzo}{cuerpo}</{forma.raiz.nombre}>\n".encode()
    comprobar(esquema, xml)
    return xml


@lru_cache(maxsize=64)
def _comienzo(esquema: str, *cabecera: tuple[str, Any]) -> str:
    """Up to the end of the header, which a batch's gas messages to one retailer share."""
    forma = estructura(esquema)
    faltan: list[Campo] = []
    escrita = _bloques(forma.cabecera, [dict(cabecera)], "  ", faltan)
    _denunciar(esquema, faltan)
    return f'{_EN_UTF8}<{forma.raiz.nombre} xmlns="{forma.espacio}">\n{escrita}'


def exigir_bloque(esquema: str, nombre: str, datos: Datos) -> None:
    """Refuse an optional block that would be left out: for one that must not be lost. `nombre` may be a path."""
    registro = estructura(esquema).registro
    faltan: list[Campo] = []
    bloque = registro
    for parte in nombre.split("/"):
        bloque = bloque and bloque.hijo(parte)
    if bloque:
        _hijos(bloque.hijos, datos[bloque.nombre], "", faltan)
    _denunciar(esquema, faltan)


def comprobar(esquema: str, utf8: bytes) -> None:
    _comprobar(esquema, _analizar(esquema, utf8))


def reunir(esquema: str, mensajes: Sequence[bytes], codificacion: str) -> bytes:
    """One valid file with the records of all the messages, under the header of the last."""
    *anteriores, ultimo = (_analizar(esquema, mensaje) for mensaje in mensajes)
    for posicion, anterior in enumerate(anteriores, 1):
        anterior[1].tail = "\n  "
        ultimo.insert(posicion, anterior[1])
    _comprobar(esquema, ultimo)
    texto = _DECLARACION.format(codificacion) + etree.tostring(ultimo, encoding="unicode") + "\n"
    return texto.encode(codificacion, "xmlcharrefreplace")


def admite_varios_registros(esquema: str) -> bool:
    registro = estructura(esquema).registro
    return registro is not None and registro.repetible


def _denunciar(esquema: str, faltan: list[Campo]) -> None:
    if faltan:
        nombres = ", ".join(dict.fromkeys(nombrar(campo) for campo in faltan))
        raise FaltaDato(f"No se puede enviar el mensaje (esquema {esquema}). Falta: {nombres}.")


def _analizar(esquema: str, utf8: bytes) -> etree._Element:
    try:
        return analizar(utf8)
    except etree.XMLSyntaxError:
        raise MensajeNoValido(f"El mensaje {esquema} está dañado: no es XML bien formado.") from None


def _comprobar(esquema: str, raiz: etree._Element) -> None:
    if faltas := incumplimientos(raiz, esquema):
        causas = "; ".join(texto for _, texto in faltas)
        raise MensajeNoValido(f"El mensaje (esquema {esquema}) no sería válido: {causas}.")


def _hijos(campos: Sequence[Campo], datos: Datos, sangria: str, faltan: list[Campo]) -> str:
    partes = []
    for campo in campos:
        if (nombre := campo.nombre) not in datos and not campo.obligatorio:
            continue
        valor = datos.get(nombre)
        if not valor and valor in _DESCONOCIDOS:
            if campo.obligatorio and campo.hijos:
                partes.append(_bloques(campo, [{}], sangria, faltan))
            elif campo.obligatorio:
                faltan.append(campo)
        elif type(valor) is str and valor.isalnum():
            # Most values are codes, with nothing to escape.
            partes.append(f"{sangria}<{nombre}>{valor}</{nombre}>\n")
        elif campo.hijos:
            partes.append(_bloques(campo, lista(valor), sangria, faltan))
        elif a_texto := _A_TEXTO.get(type(valor)):
            partes.append(f"{sangria}<{nombre}>{a_texto(valor)}</{nombre}>\n")
        else:
            partes += [_hoja(nombre, uno, sangria) for uno in lista(valor)]
    return "".join(partes)


def _bloques(campo: Campo, valores: list[Datos], sangria: str, faltan: list[Campo]) -> str:
    completos = []
    carencias: list[Campo] = []
    for valor in valores:
        antes = len(carencias)
        interior = _hijos(campo.hijos, valor, sangria + "  ", carencias)
        if len(carencias) == antes:
            completos.append(f"{sangria}<{campo.nombre}>\n{interior}{sangria}</{campo.nombre}>\n")
    if campo.obligatorio and not completos:
        faltan += carencias
    return "".join(completos)


def _hoja(nombre: str, valor: Any, sangria: str) -> str:
    atributos = ""
    if isinstance(valor, dict):
        atributos = "".join(f' {clave[1:]}="{_texto(dato)}"' for clave, dato in valor.items() if clave != VALOR)
        valor = valor[VALOR]
    return f"{sangria}<{nombre}{atributos}>{_texto(valor)}</{nombre}>\n"


def _texto(valor: Any) -> str:
    return a_texto(valor) if (a_texto := _A_TEXTO.get(type(valor))) else _A_TEXTO[str](str(valor))
