"""The CNMC's schemas and code labels. The only module that touches gestionatr, and only its data."""

from functools import lru_cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.conf import settings

from maestras.herramientas.errores import ErrorDeNegocio

# A wheel carries that data under a name of its own (see hatch_build.py). A checkout has the package itself.
_PAQUETE = "relevo_cnmc" if find_spec("relevo_cnmc") else "gestionatr"


def carpeta_xsd() -> Path:
    if settings.CARPETA_XSD:
        return Path(settings.CARPETA_XSD).expanduser()
    return Path(import_module(_PAQUETE).__path__[0], "data")


def ruta_xsd(nombre: str) -> Path:
    """`nombre` may come with or without its extension."""
    ruta = carpeta_xsd() / f"{nombre.removesuffix('.xsd')}.xsd"
    if not ruta.is_file():
        raise ErrorDeNegocio(f"Falta el esquema {ruta.name} en la carpeta {ruta.parent}: revise RELEVO_XSD.")
    return ruta


@lru_cache(maxsize=16)
def _enumeraciones(ruta: Path) -> dict[str, list[str]]:
    import xmlschema
    from xmlschema.validators import XsdElement

    try:
        # Checking it against the schema of schemas takes seconds, and lxml does so before it validates a message.
        esquema = xmlschema.XMLSchema(str(ruta), allow="local", validation="skip")
    except (xmlschema.XMLSchemaException, SyntaxError) as error:
        causa = str(error).strip().partition("\n")[0]
        raise ErrorDeNegocio(f"No se puede leer el esquema {ruta}: {causa}") from None
    tipos: dict[str, Any] = {
        elemento.local_name: elemento.type
        for elemento in esquema.maps.iter_components(XsdElement)
        if isinstance(elemento, XsdElement)
    }
    tipos |= {tipo.local_name or "": tipo for tipo in esquema.maps.types.values()}
    return {
        nombre: list(dict.fromkeys(str(valor) for valor in tipo.enumeration))
        for nombre, tipo in tipos.items()
        if getattr(tipo, "enumeration", None)
    }


def valores_permitidos(esquema: str, tipo: str) -> list[str]:
    """The enumeration of a named type, or of the element whose type has no name. Slow on first use."""
    ruta = ruta_xsd(esquema)
    if (valores := _enumeraciones(ruta).get(tipo)) is None:
        raise ErrorDeNegocio(f"El esquema {ruta} no define la lista de códigos «{tipo}».")
    return list(valores)


def _limpia(etiqueta: str) -> str:
    # The only character lost in the source is the ó of a word in -ción.
    return " ".join(etiqueta.replace("ci\ufffdn", "ción").split())


def etiquetas(fuente: str) -> dict[str, str]:
    """Labels by code. `fuente` names one of gestionatr's tables: TAULA_… for gas, TABLA_… for electricity."""
    modulo = import_module(".defs" if fuente.startswith("TABLA_") else ".defs_gas", _PAQUETE)
    return {codigo.strip(): _limpia(etiqueta) for codigo, etiqueta, *_ in getattr(modulo, fuente)}


def codigos_de_subtipo(sector: str) -> list[str]:
    tipo = ("A148", "ClaimSubtype") if sector == "gas" else ("Alta", "SubtipoReclamacionPeticion")
    return valores_permitidos(*tipo)


def subtipos_de_reclamacion(sector: str = "gas") -> list[dict[str, Any]]:
    """Dicts with `code`, `name`, `type` and `min_fields`."""
    if sector == "gas":
        subtipos = import_module(".defs_gas", _PAQUETE).SUBTYPES_A1_48
    else:
        subtipos = import_module(".defs", _PAQUETE).SUBTYPES_R101
    permitidos = set(codigos_de_subtipo(sector))
    return [
        {**subtipo, "name": _limpia(subtipo["name"]), "min_fields": list(subtipo["min_fields"])}
        for subtipo in subtipos
        if subtipo["code"] in permitidos
    ]


def _permitidos_en_reclamaciones(fuente: str, esquema: str, tipo: str) -> list[tuple[str, str]]:
    conocidas, codigos = etiquetas(fuente), map(str.strip, valores_permitidos(esquema, tipo))
    return [(codigo, conocidas.get(codigo, f"Código {codigo}")) for codigo in codigos]


def tipos_de_reclamacion(sector: str = "gas") -> list[tuple[str, str]]:
    if sector == "gas":
        return _permitidos_en_reclamaciones("TAULA_TIPO_DE_RECLAMACION", "A148", "ClaimType")
    return _permitidos_en_reclamaciones("TABLA_81", "Alta", "TipoReclamacionPeticion")


def detalles_de_resolucion(sector: str = "gas") -> list[tuple[str, str]]:
    if sector == "gas":
        return _permitidos_en_reclamaciones("TAULA_DETALLE_DE_RESOLUCION", "A148", "ResolutionDetailType")
    return _permitidos_en_reclamaciones("TABLA_73", "Alta", "DetalleResultado")
