"""The parts of an address that each sector writes in its own way."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from maestras.herramientas.valores import citar, clave_de_busqueda
from maestras.models import Direccion, Sector
from maestras.models.direcciones import CALLE
from maestras.tablas import catalogo, cnmc

MAX_PROVINCIA = 52
_ESPANA = ("", "ESPANA", "ES", "ESP", "SPAIN", "ESPANYA")
_BURGOS = "09"
# What each digit adds to the INE's check digit, by its position.
_SUMANDOS = ("0246813579", "0382741596", "0123456789")
# Other names of electricity's street types.
_OTRAS_VIAS = {
    "CL": "CARRER KALE RUA",
    "AV": "AVINGUDA ETORBIDE AVD",
    "PZ": "PLACA PRAZA ENPARANTZA PZA PLZA",
    "PE": "PASSEIG PSO",
    "PS": "PASSATGE",
    "CN": "CAMI CAMINO",
    "PO": "POL",
    "PR": "PROL",
    "AU": "AUTOPISTA AUTOVIA",
    "DI": "DISEMINADO",
}


@cache
def _vias(sector: str) -> dict[str, str]:
    """Code → name."""
    (fuente,) = catalogo.tablas()[f"tipo_via_{sector}"].fuentes
    return {codigo: clave_de_busqueda(nombre) for codigo, nombre in cnmc.etiquetas(fuente).items()}


@cache
def _equivalencias(sector: str) -> dict[str, str]:
    """The sector's code for a name, or for a code of the other sector."""
    por_nombre = {nombre: codigo for codigo, nombre in reversed(_vias(sector).items())}
    if sector == Sector.ELECTRICIDAD:
        por_nombre |= {nombre: codigo for codigo, nombres in _OTRAS_VIAS.items() for nombre in nombres.split()}
    ajenas = _vias(Sector.GAS if sector == Sector.ELECTRICIDAD else Sector.ELECTRICIDAD)
    return {clave_de_busqueda(cual): por_nombre[que] for cual, que in ajenas.items() if que in por_nombre} | por_nombre


def tipo_de_via(dado: str, sector: str) -> str:
    """The sector's code if it is certain, and otherwise `dado`."""
    return dado if not dado or dado in _vias(sector) else _equivalencias(sector).get(clave_de_busqueda(dado), dado)


def tipos_de_via(palabra: str) -> set[str]:
    """The codes, in either sector, of the street type that a word of a search names or abbreviates."""
    if palabra in CALLE:
        return set(CALLE)
    # By way of electricity's code, which has the most names.
    formas = (palabra, _equivalencias(Sector.ELECTRICIDAD).get(palabra, palabra))
    codigos = {(sector, tipo_de_via(forma, sector)) for sector in Sector.values for forma in formas}
    nombres = {_vias(sector).get(codigo) for sector, codigo in codigos}
    return {codigo for sector in Sector.values for codigo, nombre in _vias(sector).items() if nombre in nombres}


def cifra_de_control(del_ine: str) -> str:
    return str(-sum(int(_SUMANDOS[posicion % 3][int(cifra)]) for posicion, cifra in enumerate(del_ine)) % 10)


def _lleva_su_control(provincia: str, dado: str) -> bool:
    """Whether it is a municipality of that province, with its check digit."""
    return dado[3:] == cifra_de_control(provincia + dado[:3])


def municipio(dado: str, provincia: str, sector: str) -> str | None:
    """As the sector's messages carry it, or None if that cannot be told.

    The INE's code is the province, three digits and a check digit. Gas may leave out the first or the last,
    and electricity only the last.
    """
    de_gas = sector == Sector.GAS
    if not ((provincia + dado).isascii() and (provincia + dado).isdigit()):
        return dado
    if len(dado) < 4:
        return None
    if len(dado) == 4 and not provincia:
        return dado if de_gas and dado[0] == "0" else None
    if len(dado) in (4, 5) and "0" + dado[0] == provincia:
        # Only Burgos has municipalities, 901 to 908, whose three digits start with its own number.
        if provincia == _BURGOS and _lleva_su_control(provincia, dado) and dado[:3] <= "908":
            return None
        dado = "0" + dado
    if de_gas:
        return dado[:5]
    return dado if len(dado) > 4 else provincia + dado if _lleva_su_control(provincia, dado) else None


def a_la_manera_de(direccion: Direccion, sector: str) -> Direccion:
    """For a message. An earlier release stored these as they were typed."""
    # Gas's messages take any street type.
    via = direccion.tipo_via if sector == Sector.GAS else tipo_de_via(direccion.tipo_via, sector)
    cual = municipio(direccion.municipio, direccion.provincia, sector) or direccion.municipio
    if (via, cual) == (direccion.tipo_via, direccion.municipio):
        return direccion
    return direccion._replace(tipo_via=via, municipio=cual)


def es_extranjero(pais: str) -> bool:
    return clave_de_busqueda(pais) not in _ESPANA


def completar_direcciones(datos: dict[str, Any], sector: str, guardado: Mapping[str, Any]) -> dict[str, str]:
    """Convert what depends on another column, of `datos` or else of `guardado`. Return the cause of each bad one."""
    errores = {}
    for prefijo in ("", "titular_"):
        dado, postal = datos.get(prefijo + "municipio"), datos.get(prefijo + "codigo_postal")
        if not (dado or postal):
            continue
        pais = prefijo and (datos.get("titular_pais") or guardado.get("titular_pais"))
        if pais and es_extranjero(pais):
            if dado and not (len(dado) <= 5 if sector == Sector.GAS else len(dado) >= 5):
                errores[prefijo + "municipio"] = f"{citar(dado)} debe tener 5 cifras."
            continue
        if postal and not "01" <= postal[:2] <= str(MAX_PROVINCIA):
            errores[prefijo + "codigo_postal"] = f"{citar(postal)} no es de ninguna provincia: van de 01000 a 52999."
        provincia = datos.get(prefijo + "provincia") or guardado.get(prefijo + "provincia") or ""
        if dado and (convertido := municipio(dado, provincia, sector)):
            datos[prefijo + "municipio"] = convertido
        elif dado and (anterior := guardado.get(prefijo + "municipio") or "").lstrip("0") == dado:
            datos[prefijo + "municipio"] = anterior
        elif dado:
            errores[prefijo + "municipio"] = (
                f"no se sabe qué municipio es {citar(dado)}: escriba las cinco cifras de su código del INE, "
                "con la provincia delante (28079, 08019)."
            )
    return errores
