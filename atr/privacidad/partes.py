"""Whom a request is of, who else it names, and who held a point at a given moment."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from django.utils import timezone

from atr.models import Solicitud
from atr.privacidad import campos
from atr.privacidad.personas import BORRADA, clave, sin_documento
from maestras.models import Contrato, Movimiento

PUNTO, SOLICITUD, FICHERO = "punto", "solicitud", "fichero"
_DEL_NOMBRE = ("titular_nombre", "titular_apellido1", "titular_apellido2")


def dia_de(cuando: date | datetime) -> date:
    return timezone.localdate(cuando) if isinstance(cuando, datetime) else cuando


@dataclass(slots=True)
class Titulares:
    """A point's contracts and movements. A change of holder may leave the contract's row to the new one."""

    punto: int
    contratos: list[Contrato] = field(default_factory=list)
    movimientos: list[Movimiento] = field(default_factory=list)
    relevos: list[Movimiento] = field(default_factory=list)

    @property
    def anonimo(self) -> str:
        """A holder with no document, and whoever calls about a point that has no contract."""
        return sin_documento(PUNTO, self.punto)

    def de(self, contrato: Contrato) -> str:
        return clave(contrato.titular_documento) or self.anonimo

    def el(self, cuando: date | datetime) -> str:
        dia = dia_de(cuando)
        contrato = next((c for c in self.contratos if (c.desde or date.min) <= dia < (c.hasta or date.max)), None)
        for m in self.relevos:
            if m.fecha > dia or (isinstance(cuando, datetime) and m.momento > cuando):
                if m.titular_anterior and not (contrato and contrato.hasta and contrato.hasta < m.fecha):
                    return clave(m.titular_anterior)
                break
        return self.de(contrato) if contrato else self.anonimo

    def corregida(self, persona: str) -> str:
        """The key that they have on this point once their document is mended."""
        actual = persona
        for m in self.relevos:
            se_corrige = clave(m.titular_anterior) == actual and solo_cambia_el_documento(m)
            # Whoever really has that document may come to hold the point later.
            if se_corrige or clave(m.titular_documento) == persona:
                actual = clave(m.titular_documento)
        return actual


def solo_cambia_el_documento(m: Movimiento) -> bool:
    """A slip that staff mended, or a NIE that became a DNI: the same person goes on under another document."""
    de_uno_a_otro = bool(m.titular_anterior and m.titular_documento) and m.via != "solicitud"
    return de_uno_a_otro and m.cambios.keys().isdisjoint(_DEL_NOMBRE)


@dataclass(frozen=True, slots=True)
class Partes:
    # Its texts, notes and attachments are theirs. A claim may have two: the claimant and the customer.
    duenos: frozenset[str]
    # With the owners: the holder whom it replaces, the one whose point it asks about.
    todas: frozenset[str]
    # The owner with whom its texts are erased: a claim is about its customer, whoever made it.
    principal: str


def nombradas(s: Solicitud) -> set[str]:
    """By their documents, in the request itself."""
    de_los_datos = (persona for _, persona in campos.nombrados(campos.hojas_de(s.datos)))
    return {clave(s.documento), clave(s.titular_documento), *de_los_datos} - {""}


def partes_de(
    s: Solicitud, titulares: Titulares | None, *, despues: Sequence[str], anulada: Partes | None, vaciada: bool
) -> Partes:
    """`despues` are those whom later messages name. `vaciada` if its owner has been erased."""
    papeles = dict(campos.nombrados(campos.hojas_de(s.datos)))
    titular = clave(s.titular_documento) or (titulares.el(s.recibida_en) if titulares else "")
    if titulares and titular == titulares.anonimo and not titulares.contratos:
        titular = ""
    propio = sin_documento(SOLICITUD, s.pk)
    if vaciada:
        duenos = {BORRADA}
    elif campos.RECLAMANTE in papeles:
        duenos = {papeles[campos.RECLAMANTE], papeles.get(campos.CLIENTE, "")}
    elif nombrado := clave(s.documento) or papeles.get(campos.NUEVO) or papeles.get(campos.CLIENTE):
        duenos = {nombrado}
    elif anulada:
        duenos = set(anulada.duenos)
    elif _dice_quien_es(s) and not s.datos.get("titular"):
        duenos = {propio}
    else:
        duenos = {titular or propio}
    duenos.discard("")
    principal = cliente if (cliente := papeles.get(campos.CLIENTE, "")) in duenos else min(duenos)
    todas = frozenset({*duenos, *nombradas(s), *despues, titular} - {""})
    return Partes(frozenset(duenos), todas, anulada.principal if anulada and duenos == anulada.duenos else principal)


def _dice_quien_es(s: Solicitud) -> bool:
    """A claimant who gave staff a name or a way to reach them, and no document."""
    return any(campo in s.datos for campo in ("nombre", "correo", "telefono", "direccion"))
