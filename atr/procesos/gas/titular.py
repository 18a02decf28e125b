"""The checks on a new holder, which the switches and the modification share."""

from typing import Any, Protocol

from atr.formatos.datos import Datos
from atr.nucleo.comprobaciones import Fallo, Veredicto, regla
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.valores import documento, documento_valido
from maestras.models import Contrato

# `updatereason`
CAMBIO_DE_TITULAR = "01"
MINIMOS = ("newdocumenttype", "newdocumentnum", "newfamilyname1")


class ConNuevoTitular(Protocol):
    datos: Any

    @property
    def cambia_de_titular(self) -> bool: ...

    @property
    def nuevo_titular(self) -> Datos:
        """The block with its `new…` fields, or nothing."""

    @property
    def contrato(self) -> Contrato: ...


def faltan(s: ConNuevoTitular, campos: list[str]) -> Veredicto:
    """R61."""
    return not campos or Fallo(s.datos["updatereason"], ", ".join(campos))


def nombrar(s: Proceso, nuevo: Datos) -> None:
    if "newdocumentnum" in nuevo:
        s.nombrar(nuevo["newdocumentnum"], *map(nuevo.get, ("newfirstname", "newfamilyname1", "newfamilyname2")))


@regla("El cambio de titular trae al nuevo titular")
def trae_nuevo_titular(s: ConNuevoTitular, t: Tramite) -> Veredicto:
    if not s.cambia_de_titular:
        return None
    return faltan(s, [campo for campo in MINIMOS if campo not in s.nuevo_titular] if s.nuevo_titular else ["newowner"])


@regla("El documento del nuevo titular es válido")
def nuevo_documento_valido(s: ConNuevoTitular, t: Tramite) -> Veredicto:
    nuevo = s.nuevo_titular
    if "newdocumentnum" not in nuevo:
        return None
    return documento_valido(nuevo.get("newdocumenttype") or s.contrato.titular_tipo_documento, nuevo["newdocumentnum"])


@regla("El nuevo titular no es el actual")
def es_otro_titular(s: ConNuevoTitular, t: Tramite) -> Veredicto:
    if not s.cambia_de_titular:
        return None
    distinto = documento(s.nuevo_titular["newdocumentnum"]) != documento(s.contrato.titular_documento)
    return distinto or Fallo(s.datos["updatereason"], "documentnum y newdocumentnum")
