"""The rows of the activation grid: what each asks for, and the reading that it proposes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.forms import Field
from django.http import HttpRequest
from django.utils import timezone

from atr.flujos import derechos
from atr.listados import exportacion, paginacion
from atr.listados.partes import direccion_completa, ultima_real
from atr.listados.siguiente_paso import operacion
from atr.nucleo.proceso import Proceso
from atr.servicios.desde_pagina import sena_de
from atr.servicios.moldes import Molde, Moldes
from maestras.models import Distribuidora, Lectura
from maestras.registro.frases import nombrados
from maestras.registro.juez import COMO_CONFIRMAR
from maestras.registro.lecturas import FaltaLectura, Metodo, cifra, explicar, lectura_del_dia
from maestras.tablas.codigos import Codigos

# Ready for the template, which is slow at hundreds: input name, label, choices and value.
Casilla = tuple[str, str, Any, str]
# The value of a tick that stands for no reading.
SIN_PROPUESTA = "S"


@dataclass(frozen=True, slots=True)
class Fila:
    solicitud: Proceso
    titulo: str
    direccion: str
    molde: Molde
    tecleado: dict[str, str]
    error: str
    # The day that it takes if none is typed, and that day's reading.
    fecha: date | None = None
    propuesta: Lectura | None = None
    # How the proposal was worked out, or why there is none.
    nota: str = ""
    # What it will charge, as a sentence.
    derechos: str = ""

    @property
    def del_caso(self) -> list[Casilla]:
        return self._casillas(self.molde.del_caso)

    @property
    def plegadas(self) -> list[Casilla]:
        sin_contador = self.solicitud.suministro.contador is None
        return self._casillas(self.molde.plegados, "lectura_retirado" if sin_contador else "")

    def _casillas(self, campos: dict[str, Field], salvo: str = "") -> list[Casilla]:
        return [
            (f"s{self.solicitud.pk}-{n}", str(campo.label), getattr(campo, "choices", ()), self.tecleado.get(n, ""))
            for n, campo in campos.items()
            if n != salvo
        ]

    @property
    def culpables(self) -> list[str]:
        """The inputs that the refusal names."""
        campos = {"lectura", "fecha", *self.molde.del_caso, *self.molde.plegados}
        culpados = [*nombrados(self.error, campos), *(["lectura"] if COMO_CONFIRMAR in self.error else [])]
        return [f"s{self.solicitud.pk}-{nombre}" for nombre in culpados]

    @property
    def desplegada(self) -> bool:
        """What was typed, or is named by the refusal, must not be out of sight."""
        plegados = self.molde.plegados
        return self.molde.desplegado or any(map(self.tecleado.get, plegados)) or bool(nombrados(self.error, plegados))

    @property
    def marca(self) -> str:
        """The value of its tick: it says which reading the page showed."""
        return sena_de(self.propuesta) or SIN_PROPUESTA

    @property
    def valor_propuesto(self) -> str:
        return cifra(self.propuesta.total) if self.propuesta else ""

    @property
    def se_puede_sin_teclear(self) -> bool:
        """A supply that starts needs its first reading."""
        if self.molde.estima:
            return self.propuesta is not None
        return self.molde.lectura is None or self.solicitud.suministro.contratado

    @property
    def por_confirmar(self) -> bool:
        return COMO_CONFIRMAR in self.error or bool(self.tecleado.get("confirmar"))


def filas(solicitudes: list[Any], request: HttpRequest, errores: dict[Any, str]) -> Iterator[Fila]:
    paginacion.completar(solicitudes)
    exportacion.cargar_puntos(solicitudes)
    codigos, hoy, metodo = Codigos(), timezone.localdate(), Metodo.cargar(Distribuidora.actual())
    moldes, tabla = Moldes(codigos), derechos.tabla()
    for solicitud in solicitudes:
        if molde := moldes.de(solicitud):
            fecha = solicitud.fecha_de_activacion(hoy)
            yield Fila(
                solicitud,
                operacion(solicitud, codigos),
                direccion_completa(solicitud.suministro, codigos),
                molde,
                tecleado(request, solicitud),
                errores.get(solicitud, ""),
                fecha,
                *_proponer(solicitud, molde, fecha, metodo),
                derechos=derechos.por_cobrar(solicitud, fecha, tabla),
            )


def _proponer(solicitud: Proceso, molde: Molde, fecha: date, metodo: Metodo) -> tuple[Lectura | None, str]:
    falta = ""
    if molde.estima:
        try:
            propuesta = lectura_del_dia(solicitud.suministro, fecha, metodo)
            return propuesta, explicar(propuesta)
        except FaltaLectura as error:
            falta = "" if solicitud.espera == error.codigo else str(error)
    ultima = ultima_real(solicitud.suministro) if molde.lectura else ""
    return None, f"{falta} Última lectura real: {ultima}.".strip() if ultima else falta


def tecleado(request: HttpRequest, solicitud: Proceso) -> dict[str, str]:
    prefijo = f"s{solicitud.pk}-"
    return {n.removeprefix(prefijo): str(valor) for n, valor in request.POST.items() if n.startswith(prefijo)}
