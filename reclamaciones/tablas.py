"""The claims' master tables: their first contents, and their labels for every page."""

import re
from collections.abc import Sequence
from typing import Any

from maestras.tablas import catalogo, cnmc
from maestras.tablas.codigos import HUECO
from reclamaciones.campos_minimos import Campos
from reclamaciones.models import DetalleResolucion, DeUnSector, Subtipo, TipoReclamacion, clave_de

_SINONIMOS = {"num_factura": "num_fact"}
_SIGLAS = frozenset(
    {"ATR", "CUPS", "CUR", "COR", "ICP", "IRI", "IRC", "GLP", "IP", "BT", "AT", "CCH", "SIPS", "XML", "PDF", "F1"}
)
# Some official labels tell the clerk what to write.
_INSTRUCCION = re.compile(r"\((?:indicar|incluir)\b[^)]*\)", re.IGNORECASE)


def subtipos() -> dict[str, Subtipo]:
    """Both sectors', by key."""
    return {subtipo.pk: subtipo for subtipo in Subtipo.objects.select_related("tipo")}


def descripcion(nombre: str) -> str:
    """A label as a message may carry it: without gaps or instructions."""
    return " ".join(HUECO.sub("", _INSTRUCCION.sub("", nombre)).split())


def se_puede_enviar(modelo: type[DeUnSector], sector: str, codigo: str) -> bool:
    """Whether the sector's XSDs allow that code of that table. Slow on first use."""
    if modelo is Subtipo:
        return codigo in cnmc.codigos_de_subtipo(sector)
    oficiales = cnmc.tipos_de_reclamacion if modelo is TipoReclamacion else cnmc.detalles_de_resolucion
    return codigo in dict(oficiales(sector))


def prestar(tabla: str, modelo: Any, sector: str, campos: Sequence[str]) -> None:
    """Let every page label these XML fields."""
    filas = modelo.objects.filter(sector=sector)
    catalogo.AJENAS[tabla] = catalogo.TablaAjena(campos, lambda: filas.values_list("codigo", "nombre"))


def cargar(sector: str, campos: Campos) -> None:
    """Add the rows that are missing. Staff's edits stay."""

    def fila(modelo: Any, codigo: str, nombre: str, **resto: Any) -> Any:
        return modelo(clave=clave_de(sector, codigo), sector=sector, codigo=codigo, nombre=nombre, **resto)

    tipos = [fila(TipoReclamacion, codigo, _legible(nombre)) for codigo, nombre in cnmc.tipos_de_reclamacion(sector)]
    nuevos = [
        fila(
            Subtipo,
            oficial["code"],
            _legible(oficial["name"]),
            tipo_id=clave_de(sector, oficial["type"]),
            campos_minimos=_con_sitio_en(campos, oficial["min_fields"]),
        )
        for oficial in cnmc.subtipos_de_reclamacion(sector)
    ]
    detalles = [fila(DetalleResolucion, codigo, nombre) for codigo, nombre in cnmc.detalles_de_resolucion(sector)]
    TipoReclamacion.objects.bulk_create(tipos, ignore_conflicts=True)
    Subtipo.objects.bulk_create(nuevos, ignore_conflicts=True)
    DetalleResolucion.objects.bulk_create(detalles, ignore_conflicts=True)


def _con_sitio_en(campos: Campos, claves: list[str]) -> list[str]:
    return [clave for clave in dict.fromkeys(_SINONIMOS.get(una, una) for una in claves) if clave in campos]


def _legible(nombre: str) -> str:
    """The source writes them in capitals."""
    frase = " ".join(palabra if palabra.strip("(),./") in _SIGLAS else palabra.lower() for palabra in nombre.split())
    return frase[:1].upper() + frase[1:]
