"""The claims' master tables: their first contents, and their labels for every page."""

from typing import Any

from maestras.tablas import catalogo, cnmc
from reclamaciones.campos_minimos import CAMPOS
from reclamaciones.models import DetalleResolucion, Subtipo, TipoReclamacion

_SINONIMOS = {"num_factura": "num_fact"}
_SIGLAS = frozenset({"ATR", "CUPS", "CUR", "COR", "ICP", "IRI", "IRC", "GLP", "IP", "BT", "AT", "CCH", "SIPS"})


def prestar_etiquetas() -> None:
    catalogo.AJENAS.update(
        tipo_reclamacion=_ajena(TipoReclamacion, "claimtype", "newclaimtype"),
        subtipo_reclamacion=_ajena(Subtipo, "claimsubtype", "newclaimsubtype"),
        detalle_resolucion=_ajena(DetalleResolucion, "resolutiondetail"),
    )


def _ajena(modelo: Any, *campos: str) -> catalogo.TablaAjena:
    return catalogo.TablaAjena(campos, lambda: modelo.objects.values_list("codigo", "nombre"))


def cargar_tablas(**aviso: Any) -> None:
    """Add the rows that are missing. Staff's edits stay."""
    tipos = [TipoReclamacion(codigo=codigo, nombre=_legible(nombre)) for codigo, nombre in cnmc.tipos_de_reclamacion()]
    subtipos = [
        Subtipo(
            codigo=fila["code"],
            tipo_id=fila["type"],
            nombre=_legible(fila["name"]),
            campos_minimos=_con_sitio_en_el_mensaje(fila["min_fields"]),
        )
        for fila in cnmc.subtipos_de_reclamacion()
    ]
    detalles = [DetalleResolucion(codigo=codigo, nombre=nombre) for codigo, nombre in cnmc.detalles_de_resolucion()]
    TipoReclamacion.objects.bulk_create(tipos, ignore_conflicts=True)
    Subtipo.objects.bulk_create(subtipos, ignore_conflicts=True)
    DetalleResolucion.objects.bulk_create(detalles, ignore_conflicts=True)


def _con_sitio_en_el_mensaje(campos: list[str]) -> list[str]:
    return [clave for clave in dict.fromkeys(_SINONIMOS.get(campo, campo) for campo in campos) if clave in CAMPOS]


def _legible(nombre: str) -> str:
    """The source writes them in capitals."""
    frase = " ".join(palabra if palabra.strip("(),./") in _SIGLAS else palabra.lower() for palabra in nombre.split())
    return frase[:1].upper() + frase[1:]
