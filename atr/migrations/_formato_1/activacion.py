"""A past activation, with what the register holds of its point."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from atr.migrations._formato_1.formas import mismo_documento

ALTAS = ("A1_38", "A3")
ABREN_CONTRATO = (*ALTAS, "A1_42", "A13_50")


def todos(datos, *ruta):
    """The elements at the end of a path: one that came once is stored without a list."""
    hallados = [datos]
    for nombre in ruta:
        valores = [uno[nombre] for uno in hallados if isinstance(uno, dict) and uno.get(nombre)]
        hallados = [uno for valor in valores for uno in (valor if isinstance(valor, list) else [valor])]
    return hallados


def primero(datos, *ruta):
    return next(iter(todos(datos, *ruta)), None)


def numero(texto):
    return Decimal(texto) if texto else None


def entero(texto):
    return int(Decimal(texto)) if texto else None


def indicador(texto):
    return texto == "S" if texto else None


def anotable(valor):
    return format(valor.normalize(), "f") if isinstance(valor, Decimal) else valor


def guardar(fila, columnas):
    """A blank is a fact that was not given. Return {field: [before, after]}."""
    nuevas = {c: valor for c, valor in columnas.items() if valor not in (None, "") and valor != getattr(fila, c)}
    cambios = {campo: [anotable(getattr(fila, campo)), anotable(valor)] for campo, valor in nuevas.items()}
    if nuevas:
        vars(fila).update(nuevas)
        type(fila).objects.filter(pk=fila.pk).update(**nuevas)
    return cambios


@dataclass
class Activacion:
    solicitud: Any
    momento: datetime
    detalle: str
    # The root of the message that told the request's retailer, if there is one.
    mensaje: Any
    punto: Any
    # All the point's, the oldest first.
    contratos: list
    contadores: list
    # What staff, an import or a later alta changed afterwards, which stays as it is.
    cambiado_despues: set
    # Meter numbers that came from an import.
    importados: set
    # Contracts that inherit nothing, though they start on the day on which another ends.
    abiertos_por_altas: frozenset
    # To be filled in: the columns of its reading and of its movement, and its self-consumption.
    lectura: dict = field(default_factory=dict)
    movimiento: dict = field(default_factory=dict)
    autoconsumos: list = field(default_factory=list)

    @property
    def fecha(self):
        return self.solicitud.fecha_fin

    @property
    def identificador(self):
        return f"{self.solicitud.proceso}/{self.solicitud.emisor}/{self.solicitud.referencia}"

    def enviado(self, etiqueta):
        return "" if self.mensaje is None else self.mensaje.findtext(f".//{{*}}{etiqueta}", "").strip()

    @property
    def contrato(self):
        """The one that it opened, or else the one on which it acted."""
        s = self.solicitud
        suyos = [uno for uno in self.contratos if uno.comercializador_id == s.agente_id]
        if s.proceso in ABREN_CONTRATO:
            codigo = f"{s.pk:010d}"
            con_su_codigo = [
                uno for uno in self.contratos if codigo == uno.codigo or codigo.zfill(20) == uno.codigo[4:]
            ]
            return next(iter(con_su_codigo or [uno for uno in suyos if uno.desde == self.fecha]), None)
        if s.proceso == "A1_04":
            return next((uno for uno in reversed(suyos) if uno.hasta == self.fecha), None)
        return next(
            (uno for uno in suyos if (uno.desde or self.fecha) <= self.fecha <= (uno.hasta or self.fecha)), None
        )

    @property
    def contrato_anterior(self):
        contrato = self.contrato
        anteriores = [uno for uno in self.contratos if contrato and uno.pk < contrato.pk]
        return anteriores[-1] if anteriores else None

    def continuaciones(self):
        """Its contract, and those that took over from it with no break in the supply."""
        cadena = [contrato] if (contrato := self.contrato) else []
        for uno in self.contratos:
            if cadena and uno.pk > cadena[-1].pk:
                if uno.desde != cadena[-1].hasta or uno.pk in self.abiertos_por_altas:
                    break
                cadena.append(uno)
        return cadena

    def al_titular(self, documento, columnas):
        """For as long as the holder is that one."""
        for contrato in self.continuaciones():
            if not mismo_documento(contrato.titular_documento, documento):
                break
            guardar(contrato, columnas)

    def al_punto(self, columnas):
        return guardar(self.punto, {c: valor for c, valor in columnas.items() if c not in self.cambiado_despues})

    def completar_la_direccion(self, dada):
        """The distributor's own address is only completed, and only by one that does not contradict it."""
        if _son_compatibles(dada, vars(self.punto)):
            self.al_punto({campo: valor for campo, valor in dada.items() if not getattr(self.punto, campo)})

    def domicilio(self, dado):
        """The holder's columns. An address that adds nothing to the supply's is not kept apart from it."""
        propia = vars(self.punto)
        if _son_compatibles(dado, propia) and all(propia[campo] for campo, valor in dado.items() if valor):
            return {}
        return {f"titular_{campo}": valor for campo, valor in dado.items()}

    def contador(self, serie):
        """By its number, or else the one that was in place."""
        en_su_sitio = [
            uno for uno in self.contadores if (uno.desde or self.fecha) <= self.fecha <= (uno.hasta or self.fecha)
        ]
        con_su_numero = [uno for uno in en_su_sitio if uno.numero == serie] or [
            uno for uno in self.contadores if serie and uno.numero == serie
        ]
        return next(reversed(con_su_numero or en_su_sitio), None)


def _son_compatibles(una, otra):
    # A municipality's code has several spellings, and so has a kind of street.
    pares = ((valor, otra[campo]) for campo, valor in una.items() if campo not in ("municipio", "tipo_via"))
    return all(not (mio and suyo) or mio.casefold() == suyo.casefold() for mio, suyo in pares)
