"""The words that find each point. It has an entry for each holder that it has had, with its address and meters.

An entry has the codes of its town and street type, and not their names, so renaming one changes no entry. Nor has it
the contract's code, which every switch changes.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from maestras.herramientas import texto_completo
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.palabras import codigo, indexables
from maestras.models import Contador, Contrato, Movimiento, PuntoSuministro, TextoDePunto
from maestras.models.contratos import TELEFONOS, TELEFONOS_DE_CONTACTO
from maestras.senales import lugares_cambiados
from maestras.tablas.territorio import lugar_de

NOMBRE, DOCUMENTO, CONTACTO, TELEFONO, CORREO = "nombre", "documento", "persona de contacto", "teléfono", "correo"
DIRECCION, MUNICIPIO, CONTADOR = "dirección", "municipio", "contador"
# These start words that nobody can type.
DE_MUNICIPIO, DE_VIA, DE_CORREO = "_M", "_V", "_C"
POR_LOTE = 2000
# The words of each fact, by its name.
Campos = dict[str, Collection[str]]

_DEL_LUGAR = (
    *("provincia", "municipio", "tipo_via", "codigo_postal", "calle", "numero"),
    *("duplicador", "portal", "escalera", "piso", "puerta", "aclarador"),
)
_DEL_TITULAR = (
    *("titular_documento", "titular_nombre", "titular_apellido1", "titular_apellido2"),
    *("contacto_nombre", "correo", "contacto_correo", *TELEFONOS, *TELEFONOS_DE_CONTACTO),
)
_PREFIJO_DEL_PAIS = re.compile(r"^(\+[0-9]+ |(\+|00)34|34(?=[0-9]{9}$))")
_INDEXADAS = frozenset([*_DEL_LUGAR, *_DEL_TITULAR])


class Entrada(NamedTuple):
    punto_id: int
    # The holder's last contract, if the point has had any.
    contrato_id: int | None
    campos: Campos


def texto_de(campos: Campos) -> str:
    # A meter may have no number, and PostgreSQL indexes no empty word.
    return " ".join(sorted(set().union(*campos.values()) - {""}))


def de_la_persona(documento: str, nombres: Iterable[str], telefonos: Iterable[str], correos: Iterable[str]) -> Campos:
    return {
        NOMBRE: _palabras(nombres),
        DOCUMENTO: [codigo(documento)] if documento.isalnum() else indexables(documento),
        TELEFONO: [numero for uno in telefonos if uno and (numero := codigo(_PREFIJO_DEL_PAIS.sub("", uno)))],
        CORREO: [DE_CORREO + codigo(uno) for uno in correos if uno],
    }


def _palabras(textos: Iterable[str]) -> frozenset[str]:
    return frozenset().union(*map(indexables, filter(None, textos)))


def _del_lugar(provincia: str, municipio: str, via: str, *partes: str) -> Campos:
    del_ine = lugar_de(provincia or partes[0][:2], municipio).municipio
    return {
        DIRECCION: _palabras(partes) | ({DE_VIA + codigo(via)} if via else set()),
        MUNICIPIO: [DE_MUNICIPIO + del_ine] if del_ine else [],
    }


def _del_titular(documento: str, *datos: str) -> Campos:
    nombre, contacto, correos, telefonos = datos[:3], datos[3], datos[4:6], datos[6:]
    return de_la_persona(documento, nombre, telefonos, correos) | {CONTACTO: indexables(contacto)}


def lugar_de_un_punto(punto: PuntoSuministro) -> Campos:
    return _del_lugar(*(getattr(punto, campo) for campo in _DEL_LUGAR))


def lugares(ids: Collection[int]) -> dict[int, Campos]:
    filas = PuntoSuministro.objects.filter(pk__in=entre(ids)).values_list("pk", *_DEL_LUGAR)
    return {pk: _del_lugar(*partes) for pk, *partes in filas}


def entradas(ids: Collection[int]) -> Iterator[Entrada]:
    """As the register is now, in three queries. A point's latest holder comes first."""
    titulares: dict[int, dict[Any, tuple[int | None, Campos]]] = defaultdict(dict)
    contratos = Contrato.objects.filter(punto__in=entre(ids)).values_list("hasta", "pk", "punto", *_DEL_TITULAR)
    for _, pk, punto, documento, *datos in sorted(contratos, key=lambda fila: (not fila[0], *fila[:2]), reverse=True):
        if (quien := documento or tuple(datos[:3])) not in titulares[punto]:
            titulares[punto][quien] = pk, _del_titular(documento, *datos)
    contadores: dict[int, set[str]] = defaultdict(set)
    for punto, numero in Contador.objects.filter(punto__in=entre(ids)).values_list("punto", "numero"):
        contadores[punto].update([codigo(numero)] if numero.isalnum() else (*indexables(numero), codigo(numero)))
    for punto, lugar in lugares(ids).items():
        for contrato, titular in titulares[punto].values() or [(None, {})]:
            yield Entrada(punto, contrato, titular | lugar | {CONTADOR: contadores[punto]})


def indexar(ids: Collection[int]) -> None:
    """Bring these points' entries up to date, in the transaction that changed them."""
    if not ids:
        return
    ciertas = {(entrada.punto_id, texto_de(entrada.campos)) for entrada in entradas(ids)}
    guardadas = TextoDePunto.objects.filter(punto__in=entre(ids)).values_list("pk", "punto", "texto")
    por_texto = {(punto, texto): pk for pk, punto, texto in guardadas}
    if viejas := [pk for clave, pk in por_texto.items() if clave not in ciertas]:
        TextoDePunto.objects.filter(pk__in=entre(viejas)).delete()
    texto_completo.anadir(TextoDePunto, "punto_id", sorted(ciertas - por_texto.keys()))


def indexar_todos() -> None:
    ids = PuntoSuministro.objects.order_by("pk").values_list("pk", flat=True).iterator()
    while lote := list(islice(ids, POR_LOTE)):
        indexar(lote)


def seguir(movimientos: Sequence[Movimiento]) -> None:
    """Every change to a point is a movement. One that changes no word, like most switches, costs no query."""
    indexar({uno.punto_id for uno in movimientos if _cambia_alguna_palabra(uno)})
    if movidos := {uno.punto_id for uno in movimientos if not uno.cambios.keys().isdisjoint(_DEL_LUGAR)}:
        lugares_cambiados.send(sender=None, cups=PuntoSuministro.objects.filter(pk__in=movidos).values("cups"))


def _cambia_alguna_palabra(m: Movimiento) -> bool:
    if m.titular_anterior != m.titular_documento or m.contador_anterior != m.contador:
        return True
    # The others are a second meter, and rows that are no longer in force.
    return any(clave in _INDEXADAS or clave.startswith(("contador", "historial")) for clave in m.cambios)
