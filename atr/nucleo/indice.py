"""The words that find a request: the person whom it names, their phones and e-mails, and its point's address."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from atr.models import Solicitud, TextoDeSolicitud
from maestras.herramientas import texto_completo
from maestras.herramientas.en_bloque import entre
from maestras.herramientas.palabras import CIFRAS_DE_UN_CODIGO, indexables
from maestras.models import Contrato
from maestras.registro import indice
from maestras.registro.indice import Campos

# The columns that its words come from.
COLUMNAS = frozenset(["documento", "clave_nombre", "datos", "punto_id"])
_DE_CONTACTO = re.compile("phone|telefono|mail|correo", re.IGNORECASE)


def _contactos(datos: Any, es_contacto: bool = False) -> Iterator[str]:
    if isinstance(datos, dict):
        for campo, valor in datos.items():
            yield from _contactos(valor, es_contacto or bool(_DE_CONTACTO.search(campo)))
    elif isinstance(datos, list):
        for valor in datos:
            yield from _contactos(valor, es_contacto)
    elif es_contacto and isinstance(datos, str):
        yield datos


def _persona(s: Solicitud, titular: str) -> Campos:
    """Empty if it names nobody. Nor does a switch that keeps its holder, which is found through its point."""
    if s.exclusiva and s.documento in ("", titular):
        return {}
    contactos = list(_contactos(s.datos))
    correos = [uno for uno in contactos if "@" in uno]
    telefonos = [uno for uno in contactos if "@" not in uno and sum(map(str.isdigit, uno)) >= CIFRAS_DE_UN_CODIGO]
    campos = indice.de_la_persona(s.documento, [s.clave_nombre], telefonos, correos)
    # A claim that comes directly may have no point, and only the address that was dictated.
    campos["domicilio"] = indexables(s.datos.get("direccion", ""))
    return campos if any(campos.values()) else {}


def indexar_las_nuevas(solicitudes: Iterable[Solicitud]) -> None:
    """From their points as the unit of work has them, with no query but the one that writes."""
    filas = []
    for s in solicitudes:
        punto = s.suministro if s.punto_id else None
        titular = punto.contrato.titular_documento if s.exclusiva and s.documento and punto and punto.contrato else ""
        if persona := _persona(s, titular):
            filas.append((s.pk, indice.texto_de(persona | (indice.lugar_de_un_punto(punto) if punto else {}))))
    texto_completo.anadir(TextoDeSolicitud, "solicitud_id", filas)


def entradas(ids: Collection[int]) -> dict[int, Campos]:
    """As they are stored now, in three queries."""
    solicitudes = Solicitud.objects.filter(pk__in=entre(ids)).only("exclusiva", *COLUMNAS).order_by("pk")
    puntos = {s.punto_id for s in solicitudes if s.punto_id}
    contratos = Contrato.objects.filter(punto__in=entre(puntos), hasta=None)
    titulares, lugares = dict(contratos.values_list("punto", "titular_documento")), indice.lugares(puntos)
    return {
        s.pk: persona | lugares.get(s.punto_id or 0, {})
        for s in solicitudes
        if (persona := _persona(s, titulares.get(s.punto_id or 0, "")))
    }


def indexar(ids: Sequence[int]) -> None:
    if ids:
        TextoDeSolicitud.objects.filter(solicitud__in=entre(ids)).delete()
        filas = [(pk, indice.texto_de(campos)) for pk, campos in entradas(ids).items()]
        texto_completo.anadir(TextoDeSolicitud, "solicitud_id", filas)


def indexar_todas() -> None:
    ids = Solicitud.objects.order_by("pk").values_list("pk", flat=True).iterator()
    while lote := list(islice(ids, indice.POR_LOTE)):
        indexar(lote)


def al_cambiar_los_lugares(*, cups: Any, **senal: Any) -> None:
    indexar(list(Solicitud.objects.filter(cups__in=cups).values_list("pk", flat=True)))
