"""What somebody typed in a search box, as words of the index."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import or_

from django.db import models
from django.db.models import Q

from maestras.herramientas import palabras, telefonos, texto_completo
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.texto_completo import PREFIJO
from maestras.models import Municipio
from maestras.registro.indice import DE_CORREO, DE_MUNICIPIO, DE_VIA, Campos
from maestras.tablas import direcciones

MAX_PALABRAS = 12
# A shorter start would stand for too many words to be quick, or to be of use.
MIN_LETRAS = 2
# A word that is in more towns' names than this, like «San», names none by itself.
MAX_MUNICIPIOS = 40
# People put these in, or leave them out, whatever the register has.
_RELLENO = frozenset(
    ["DE", "DEL", "LA", "LAS", "EL", "LOS", "Y", "EN", "N", "NO", "NUM", "NUMERO", "PISO", "PUERTA", "PORTAL", "ESC"]
)
_CORREO = re.compile(r"\S+@\S*")
_TELEFONO = re.compile(r"(?<![\w.-])(?:\(?(?:\+|00)34\)? ?)?([6-9][0-9]{1,2}(?:[ .-]?[0-9]{2,3}){2,3})(?![\w.-])")


@dataclass(frozen=True, slots=True)
class Termino:
    """One typed word. Any of `enteras` satisfies it, and so does a word that starts with `inicio`, if it has one."""

    enteras: frozenset[str]
    inicio: str = ""

    @property
    def patrones(self) -> list[str]:
        return [*sorted(self.enteras), *([f"{self.inicio}[^ ]*"] if self.inicio else [])]

    def esta_en(self, suyas: Collection[str]) -> bool:
        return any(una in self.enteras or (self.inicio and una.startswith(self.inicio)) for una in suyas)


@dataclass(frozen=True, slots=True)
class Consulta:
    terminos: tuple[Termino, ...]

    @classmethod
    def de(cls, texto: str) -> "Consulta":
        correos = [DE_CORREO + palabras.codigo(uno) for uno in _CORREO.findall(texto)]
        formas = palabras.sueltas(_TELEFONO.sub(_juntar, _CORREO.sub(" ", texto)))
        dichas = ([una for una in formas if una not in _RELLENO] or list(formas))[:MAX_PALABRAS]
        otras = _municipios(dichas)
        for una in dichas:
            otras[una].update(DE_VIA + palabras.codigo(via) for via in direcciones.tipos_de_via(una))
        terminos = [Termino(frozenset(formas[una] | otras[una]), _inicio(una)) for una in dichas]
        return cls((*terminos, *(Termino(frozenset([uno]), _inicio(uno, len(DE_CORREO))) for uno in correos)))

    @classmethod
    def de_un_codigo(cls, texto: str) -> "Consulta":
        """All of the text as one phone or one meter, whatever its spaces."""
        formas = {palabras.codigo(texto)}
        with suppress(ErrorDeNegocio):
            formas.add(palabras.codigo(telefonos.telefono(texto).rpartition(" ")[2]))
        return cls((Termino(frozenset(formas)),))

    def buscar(self, modelo: type[models.Model], columna: str, maximo: int, *, recientes: bool = False) -> list[int]:
        """Those that have the whole words come before those that only start so."""
        ids: dict[int, None] = {}
        for grupos in self._intentos():
            if len(ids) < maximo:
                ids |= dict.fromkeys(texto_completo.buscar(modelo, columna, grupos, maximo, recientes=recientes))
        return list(ids)[:maximo]

    def _intentos(self) -> Iterator[list[frozenset[str]]]:
        if self.terminos:
            yield [uno.enteras for uno in self.terminos]
        if any(uno.inicio for uno in self.terminos):
            yield [uno.enteras | {uno.inicio + PREFIJO} if uno.inicio else uno.enteras for uno in self.terminos]

    def criba(self) -> Q:
        """With no index, for a few rows. It lets through more than `coincidencias` does."""
        return Q(*(Q(texto__regex=f"(^| )({'|'.join(uno.patrones)})( |$)") for uno in self.terminos))

    def coincidencias(self, campos: Campos) -> list[str]:
        """The names of the facts that have some word of the query, if between them they have all."""
        donde = [{campo for campo, suyas in campos.items() if uno.esta_en(suyas)} for uno in self.terminos]
        return [campo for campo in campos if any(campo in cuales for cuales in donde)] if all(donde) else []


def _juntar(telefono: re.Match[str]) -> str:
    cifras = re.sub(r"\D", "", telefono[1])
    return cifras if len(cifras) == 9 else telefono[0]


def _inicio(palabra: str, marca: int = 0) -> str:
    minimo = MIN_LETRAS if palabra.isalpha() else palabras.CIFRAS_DE_UN_CODIGO
    return palabra if len(palabra) - marca >= minimo else ""


def _municipios(dichas: list[str]) -> dict[str, set[str]]:
    """The towns that each word may name."""
    candidatas = [una for una in dichas if una.isalpha()]
    claves: dict[str, str] = {}
    if largas := [una for una in candidatas if len(una) > 1]:
        con_alguna = reduce(or_, (Q(clave__contains=f" {una}") for una in largas))
        claves = dict(Municipio.objects.filter(con_alguna).order_by().values_list("codigo", "clave"))
    nombrados: set[str] = set()
    for una in largas:
        enteros = {cual for cual, clave in claves.items() if f" {una} " in f"{clave} "}
        empezados = {cual for cual, clave in claves.items() if f" {una}" in clave} if _inicio(una) else enteros
        nombrados.update(next((cuales for cuales in (empezados, enteros) if len(cuales) <= MAX_MUNICIPIOS), ()))
        nombrados.update(cual for cual in enteros if claves[cual] == f" {una}")
    por_palabra: dict[str, set[str]] = defaultdict(set)
    for una in candidatas:
        buscada = f" {una}" if _inicio(una) else f" {una} "
        por_palabra[una] = {DE_MUNICIPIO + cual for cual in nombrados if buscada in f"{claves[cual]} "}
    return por_palabra
