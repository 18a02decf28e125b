"""A message's fields as people read them: Spanish names, labels beside codes, dates and safe links."""

import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import urlsplit

from django.conf import settings

from atr.formatos.datos import Datos
from atr.formatos.desglose import Renglon, desglosar_registro
from maestras.tablas.catalogo import tabla_de_campo
from maestras.tablas.codigos import Codigos

_ENLACES = ("url", "DireccionUrl")
_SI_O_NO = {"S": "Sí", "N": "No"}
# Where a lone S or N is a letter.
_LETRAS = re.compile("door|floor|stair|portal|name|Puerta|Piso|Escalera|Finca|Banda|Nombre|Apellido")
_FECHA = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?:T([0-9:]{8})\S*|Z|[+-][0-9:]{5})?")
_PALABRA = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+")
_MUNICIPIO = re.compile("(new|incidentlocation)?city(owner)?|Municipio")
_REGISTRO_DE_GAS = re.compile(r"a[0-9]+s?[0-9]*")


@dataclass(frozen=True, slots=True)
class Dato:
    nombre: str
    campo: str
    valor: str
    enlace: str = ""


@dataclass(frozen=True, slots=True)
class Grupo:
    titulo: str
    datos: list[Dato] = field(default_factory=list)
    # Of its block in the message, such as "Contrato/Contacto".
    ruta: str = ""


def enlace_seguro(texto: str) -> str:
    """The address if a browser would take it for a web page on another site, and "" otherwise."""
    try:
        partes = urlsplit(texto)
    except ValueError:
        return ""
    return texto if re.match("https?://", texto, re.IGNORECASE) and partes.hostname else ""


def grupos_de(esquema: str, datos: Datos, codigos: Codigos, *, sin: Collection[str] = ()) -> list[Grupo]:
    """A record that came in, less the top-level fields in `sin`."""
    restantes = {campo: valor for campo, valor in datos.items() if campo not in sin}
    return agrupar(esquema, desglosar_registro(esquema, restantes), codigos)


def agrupar(esquema: str, renglones: Sequence[Renglon], codigos: Codigos) -> list[Grupo]:
    """One group per block, less the small ones that join the block that holds them."""
    tablas = {renglon.campo: tabla_de_campo(renglon.campo, esquema) for renglon in renglones}
    codigos.precargar(*filter(None, tablas.values()))
    grupos = [Grupo("")]
    abiertos, provincia = [grupos[0]], ""
    for renglon in renglones:
        del abiertos[renglon.nivel + 1 :]
        nombre, padre = nombre_de(renglon), abiertos[-1]
        if renglon.valor is not None:
            tabla = tablas[renglon.campo]
            valor = codigos.rotulo(tabla, renglon.valor) if tabla else _legible(renglon.campo, renglon.valor)
            # Every schema gives an address's province before its town.
            if tabla == "provincia" or renglon.campo == "newprovinceowner":
                provincia = renglon.valor
            elif _MUNICIPIO.fullmatch(renglon.campo):
                valor = " · ".join(filter(None, (valor, codigos.municipio(provincia, valor))))
            enlace = enlace_seguro(valor) if renglon.campo in _ENLACES else ""
            padre.datos.append(Dato(nombre, renglon.campo, valor, enlace))
        elif renglon.nivel and renglon.campo in _nombres()["unidos"]:
            abiertos.append(padre)
        else:
            grupos.append(
                Grupo(_titulo(padre.titulo, nombre, renglon.campo), ruta=f"{padre.ruta}/{renglon.campo}".lstrip("/"))
            )
            abiertos.append(grupos[-1])
    return [grupo for grupo in grupos if grupo.datos]


def _titulo(padre: str, nombre: str, campo: str) -> str:
    padre = padre.rpartition(" › ")[2]
    return nombre if not padre or campo in _nombres()["sueltos"] else f"{padre} › {nombre}"


def nombre_de(renglon: Renglon) -> str:
    nombres, campo = _nombres(), renglon.campo
    if propio := nombres["gas"].get(campo) or nombres["electricidad"].get(campo):
        periodo = re.search(r"\(Periodo ([0-9]+)\)$", renglon.descripcion)
        return f"{propio}, P{periodo[1]}" if periodo else propio
    if _REGISTRO_DE_GAS.fullmatch(campo):
        return "Contenido"
    if campo[0].islower() and renglon.descripcion:
        primera, *resto = renglon.descripcion.partition(". ")[0].rstrip(".").split()
        return " ".join([primera, *(palabra.lower() if palabra.istitle() else palabra for palabra in resto)])
    frase = " ".join(map(_palabra, _PALABRA.findall(campo)))
    return frase[:1].upper() + frase[1:]


def _palabra(palabra: str) -> str:
    if palabra.isupper():
        return palabra
    return _nombres()["tildes"].get(palabra.lower()) or re.sub("([cst])ion$", r"\1ión", palabra.lower())


def _legible(campo: str, valor: str) -> str:
    if fecha := _FECHA.fullmatch(valor):
        return f"{fecha[3]}/{fecha[2]}/{fecha[1]} {fecha[4] or ''}".strip()
    if re.fullmatch(r"[0-9]+\.[0-9]+", valor) and not re.search("num|code|Num|Cod", campo):
        return valor.replace(".", ",")
    return valor if _LETRAS.search(campo) else _SI_O_NO.get(valor, valor)


@cache
def _nombres() -> Datos:
    with (settings.RECURSOS / "fixtures" / "nombres_de_campos.toml").open("rb") as fichero:
        return tomllib.load(fichero)
