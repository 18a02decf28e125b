"""The rows of the activation grid: what each asks for, and the reading that it proposes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.forms import Field
from django.http import HttpRequest
from django.utils import timezone

from atr.listados import exportacion, paginacion
from atr.listados.partes import direccion_completa, ultima_real
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.proceso import Proceso
from atr.servicios.sobre_seleccion import ACTIVAR
from maestras.models import Distribuidora, Lectura
from maestras.registro.juez import COMO_CONFIRMAR
from maestras.registro.lecturas import FaltaLectura, Metodo, cifra, explicar, lectura_del_dia
from maestras.tablas.codigos import Codigos

_EN_SU_COLUMNA = ("lectura", "tipo_lectura", "fecha", "confirmar")


@dataclass(frozen=True, slots=True)
class Molde:
    """The fields of an activation form that fit in a row."""

    lectura: Field | None
    # The meter's, and the others that are seldom needed.
    contador: dict[str, Field]
    # Whether a blank reading is taken from the register, or estimated.
    estima: bool = False
    desplegado: bool = False

    @classmethod
    def de(cls, formulario: FormularioDeAccion) -> "Molde":
        plegados, campos = formulario.plegados[1] if formulario.plegados else (), formulario.fields
        if "lectura" not in campos or "lectura".startswith(plegados):
            return cls(None, {})
        otros = {nombre: campo for nombre, campo in campos.items() if nombre not in _EN_SU_COLUMNA}
        return cls(campos["lectura"], otros, getattr(formulario, "estima", False), not plegados)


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

    @property
    def contador(self) -> list[tuple[str, Field, str]]:
        con_contador = self.solicitud.suministro.contador is not None
        return [
            (nombre, campo, self.tecleado.get(nombre, ""))
            for nombre, campo in self.molde.contador.items()
            if con_contador or nombre != "lectura_retirado"
        ]

    @property
    def casillas(self) -> list[tuple[str, str, Any, str]]:
        """The same, ready for the template, which is slow at hundreds: input name, label, choices and value."""
        return [
            (f"s{self.solicitud.pk}-{nombre}", str(campo.label), getattr(campo, "choices", ()), valor)
            for nombre, campo, valor in self.contador
        ]

    @property
    def desplegada(self) -> bool:
        """What was typed, or is named by the refusal, must not be out of sight."""
        return self.molde.desplegado or any(valor or f"({nombre})" in self.error for nombre, _, valor in self.contador)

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
    # A form is slow to build, and alike for alike requests. The operation reads each row with its own.
    moldes: dict[object, Molde] = {}
    for solicitud in solicitudes:
        if accion := solicitud.acciones().get(ACTIVAR):
            clase = (solicitud.proceso, solicitud.tipo, solicitud.suministro.contador is None)
            if clase not in moldes:
                moldes[clase] = Molde.de(solicitud.formulario(ACTIVAR, accion)(solicitud=solicitud, codigos=codigos))
            fecha = solicitud.fecha_de_activacion(hoy)
            yield Fila(
                solicitud,
                ": ".join(filter(None, (solicitud.TITULO, solicitud.rotulo_de_tipo(codigos)))),
                direccion_completa(solicitud.suministro, codigos),
                moldes[clase],
                tecleado(request, solicitud),
                errores.get(solicitud, ""),
                fecha,
                *_proponer(solicitud, moldes[clase], fecha, metodo),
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
