"""The regulated fees of an alta or a work order: which apply, and what staff make of them on activating it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from atr.nucleo.fechas import dia
from atr.nucleo.formularios import Activar
from atr.nucleo.proceso import Proceso, Tramite
from maestras.campos_de_formulario import CampoDecimal
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Derecho, EstadoPunto
from maestras.models.derechos import MAX_IMPORTE
from maestras.registro.movimientos import Cargo, euros

_PREFIJO = "derecho_"
_CAMPO = re.compile(rf"{_PREFIJO}[0-9]{{1,4}}")
_CENTIMO = Decimal("0.01")


# No named tuples here: beside a form, one that has methods makes mypy loop.
@dataclass(frozen=True, slots=True)
class Trabajo:
    """What a request's fees depend on."""

    # As `Derecho.trabajo`.
    clase: str
    peaje: str
    vatios: int = 0


@dataclass(frozen=True, slots=True)
class Partida:
    derecho: Derecho
    de_la_tabla: Decimal
    importe: Decimal

    def __str__(self) -> str:
        if self.importe == self.de_la_tabla:
            return f"{self.derecho.descripcion}, {euros(self.importe)}"
        cuanto = euros(self.importe) if self.importe else "no se cobra"
        return f"{self.derecho.descripcion}, {cuanto} (en la tabla, {euros(self.de_la_tabla)})"


def tabla() -> list[Derecho]:
    """A row comes after those that it replaces."""
    return sorted(Derecho.objects.all(), key=lambda uno: (uno.concepto, bool(uno.peaje), uno.desde))


def campo_de(concepto: str) -> str:
    return f"{_PREFIJO}{concepto}"


def propuestas(s: Proceso, trabajo: Trabajo | None, fecha: date, derechos: Sequence[Derecho]) -> list[Partida]:
    """Before the request changes its point."""
    if trabajo is None:
        return []
    vigentes = {
        uno.concepto: uno
        for uno in derechos
        if (uno.sector, uno.trabajo) == (s.SECTOR, trabajo.clase)
        and uno.peaje in ("", trabajo.peaje)
        and uno.desde <= fecha
    }
    partidas = []
    for uno in vigentes.values():
        importe = (uno.importe * trabajo.vatios / 1000 if uno.por_kw else uno.importe).quantize(_CENTIMO, ROUND_HALF_UP)
        if importe and not (uno.solo_nuevos and _ha_tenido_contrato(s)):
            partidas.append(Partida(uno, importe, importe))
    return partidas


def _ha_tenido_contrato(s: Proceso) -> bool:
    punto = s.suministro
    return punto.contratado or punto.estado == EstadoPunto.BAJA or bool(punto.contratos_terminados)


@dataclass(frozen=True, slots=True)
class Cobro:
    # Those that were waived too.
    partidas: list[Partida]
    comercializador: str

    @property
    def cobradas(self) -> list[Partida]:
        return [una for una in self.partidas if una.importe]

    @property
    def cargos(self) -> list[Cargo]:
        return [
            Cargo(una.derecho.concepto, una.derecho.descripcion, str(una.importe), self.comercializador)
            for una in self.cobradas
        ]

    def __str__(self) -> str:
        return f"Derechos: {'; '.join(map(str, self.partidas))}" if self.partidas else ""


def cobrar(s: Proceso, t: Tramite, trabajo: Trabajo | None, fecha: date, datos: Mapping[str, Any]) -> Cobro:
    """Those of the table on that day, with the amounts that staff typed in place of its own."""
    partidas = {campo_de(una.derecho.concepto): una for una in propuestas(s, trabajo, fecha, t.tabla(tabla))}
    for campo in (campo for campo in datos if campo.startswith(_PREFIJO)):
        if campo not in partidas:
            aplicables = ", ".join(una.derecho.concepto for una in partidas.values()) or "ninguno"
            raise ErrorDeNegocio(
                f"Ese derecho no se aplica a esta solicitud el {dia(fecha)} ({campo}). Se aplican: {aplicables}.",
                campo=campo,
            )
        partidas[campo] = replace(partidas[campo], importe=abs(datos[campo]).quantize(_CENTIMO))
    return Cobro(list(partidas.values()), s.comercializador.codigo)


class ConDerechos(Activar):
    """It has a field for each fee: on a page, for those that apply today, and anywhere for those that are given."""

    @staticmethod
    def trabajo(s: Any) -> Trabajo | None:
        """None if it is free, whatever the table says."""
        raise NotImplementedError

    def __init__(self, data: Any = None, **opciones: Any) -> None:
        super().__init__(data, **opciones)
        s = self.solicitud
        for una in propuestas(s, self.trabajo(s), reloj.hoy(), tabla()) if "initial" in opciones else ():
            ayuda = f"En blanco, el de la tabla: hoy, {euros(una.importe)}. Con 0, no se cobra."
            self._pedir(campo_de(una.derecho.concepto), una.derecho.descripcion, ayuda)
        for nombre in filter(_CAMPO.fullmatch, data or ()):
            if nombre not in self.fields:
                self._pedir(nombre, f"Derecho {nombre.removeprefix(_PREFIJO)}", "")

    def _pedir(self, nombre: str, rotulo: str, ayuda: str) -> None:
        self.fields[nombre] = CampoDecimal(
            label=f"{rotulo} (€)", help_text=ayuda, required=False, min_value=0, max_value=MAX_IMPORTE, decimal_places=2
        )


def por_cobrar(s: Proceso, fecha: date, derechos: Sequence[Derecho]) -> str:
    """What activating it would charge, if staff changed nothing."""
    formulario = s.FORMULARIOS.get("activar")
    trabajo = formulario.trabajo(s) if derechos and formulario and issubclass(formulario, ConDerechos) else None
    return "; ".join(map(str, propuestas(s, trabajo, fecha, derechos)))
