"""What a gas request says, as columns of the register. None is a fact that it does not give."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from atr.formatos.datos import Datos
from atr.procesos.gas.comun.del_registro import CAMPOS_DE_DIRECCION
from maestras.herramientas.valores import documento, mismo_documento, nacionalidad_del_documento
from maestras.models import Contrato, Direccion

Columnas = dict[str, Any]

_IDENTIDAD = {
    "titular_documento": "documentnum",
    "titular_tipo_documento": "documenttype",
    "titular_nacionalidad": "nationality",
    "titular_nombre": "firstname",
    "titular_apellido1": "familyname1",
    "titular_apellido2": "familyname2",
    "titular_tipo_persona": "titulartype",
}
_CONTACTO = {
    "telefono2": "telephone2",
    "telefono3": "telephone3",
    "fax": "fax",
    "correo": "email",
    "idioma": "language",
}
_CLASIFICACION = {"cnae": "cnae", "protegido": "protectedtype", "esencial": "essentialtype"}


def entero(texto: str | None) -> int | None:
    return None if texto is None else int(Decimal(texto))


def decimal(texto: str | None) -> Decimal | None:
    return None if texto is None else Decimal(texto)


def booleano(texto: str | None) -> bool | None:
    return None if texto is None else texto == "S"


def identidad(datos: Datos, prefijo: str = "") -> Columnas:
    columnas = _leer(_IDENTIDAD, datos, prefijo)
    numero = columnas["titular_documento"]
    return columnas | {"titular_documento": numero and documento(numero, columnas["titular_tipo_documento"])}


def nacionalidad(datos: Datos, contrato: Contrato) -> str | None:
    """The holder's. ES may be only the register's default, so it gives way to what a request says of that person."""
    es_del_titular = "documentnum" in datos and mismo_documento(datos["documentnum"], contrato.titular_documento)
    dicha = datos.get("nationality") if es_del_titular and contrato.titular_nacionalidad in ("", "ES") else None
    return dicha or contrato.titular_nacionalidad or None


def nacionalidad_del_nuevo(nuevo: Datos) -> str | None:
    """From a block of `new…` fields."""
    segun_el_documento = nacionalidad_del_documento(nuevo["newdocumentnum"], nuevo.get("newdocumenttype"))
    return nuevo.get("newnationality") or segun_el_documento or None


def contacto(datos: Datos, prefijo: str = "") -> Columnas:
    return _leer(_CONTACTO, datos, prefijo) | {
        "telefono": datos.get(f"{prefijo}telephone1") or datos.get(f"{prefijo}telephone"),
        "vivienda_habitual": booleano(datos.get(f"{prefijo}regularaddress")),
    }


def clasificacion(datos: Datos, prefijo: str = "") -> Columnas:
    return _leer(_CLASIFICACION, datos, prefijo)


def direccion(datos: Datos, prefijo: str = "", sufijo: str = "") -> Direccion:
    """From loose fields. A141 has the suffix on some of them only."""
    nombres = ((prefijo + campo + sufijo, prefijo + campo) for campo in CAMPOS_DE_DIRECCION)
    return Direccion(*(datos.get(uno) or (datos.get(otro, "") if prefijo else "") for uno, otro in nombres))


def direccion_en_bloque(bloque: Datos | None) -> Direccion:
    return direccion(bloque | bloque["street"]) if bloque else Direccion()


def domicilio(dado: Direccion, suministro: Direccion) -> Columnas:
    """The holder's own address. Filler, or one that adds nothing to the supply's, is not kept apart from it."""
    if not (dado := dado.como_domicilio()).calle:
        return Direccion().columnas("titular_")
    es_el_suministro = dado.es_compatible_con(suministro) and suministro.completada_con(dado) == suministro
    return (Direccion() if es_el_suministro else dado).columnas("titular_")


def distintas(columnas: Columnas, fila: object) -> list[str]:
    """Those that are given, and differ from the row's."""
    return [campo for campo, valor in columnas.items() if valor is not None and valor != getattr(fila, campo)]


def sin_aplicar(campos: Iterable[str]) -> str:
    """Tells the retailer, and the history, of data that came in a request which cannot change it."""
    nombres = ", ".join(campos)
    return f"No se aplica, por no corresponder a este proceso o motivo: {nombres}" if nombres else ""


def _leer(campos: dict[str, str], datos: Datos, prefijo: str) -> Columnas:
    return {columna: datos.get(prefijo + campo) for columna, campo in campos.items()}
