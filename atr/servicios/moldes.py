"""Which fields of an activation's form go in a row of the grid, and which in a row of the sheet."""

from dataclasses import dataclass
from typing import Any

from django.forms import Field

from atr.nucleo.formularios import FormularioDeAccion
from maestras.tablas.codigos import Codigos

ACTIVAR = "activar"
# They only say something about other fields: a row with nothing else activates nothing.
MATICES = ("tipo_lectura", "confirmar", "hora")
_EN_SU_COLUMNA = ("lectura", "tipo_lectura", "fecha", "confirmar")
_SOLO_EN_LA_HOJA = ("defectos",)


@dataclass(frozen=True, slots=True)
class Molde:
    # The one figure of a gas meter.
    lectura: Field | None
    # What this very request needs, such as the powers that it leaves.
    del_caso: dict[str, Field]
    # What is seldom needed: a new meter, or the readings by period.
    plegados: dict[str, Field]
    de_la_hoja: list[str]
    # Whether a blank reading is taken from the register, or estimated.
    estima: bool = False
    desplegado: bool = False

    @classmethod
    def de(cls, formulario: FormularioDeAccion, del_caso: tuple[str, ...]) -> "Molde":
        campos = {nombre: campo for nombre, campo in formulario.fields.items() if not campo.widget.is_hidden}
        suyos = {nombre: campos[nombre] for nombre in del_caso}
        if formulario.cuadriculas:
            principal = formulario.cuadriculas[0]
            consumo, del_retirado = (fila for fila in principal.filas.values() if fila[0].startswith("lectura"))
            return cls(
                None,
                suyos,
                {nombre: campos[nombre] for nombre in (*consumo, "tipo_lectura")},
                [*del_caso, *consumo, *principal.sueltos, *del_retirado],
            )
        aparte = (*_EN_SU_COLUMNA, *_SOLO_EN_LA_HOJA, *suyos)
        otros = {nombre: campo for nombre, campo in campos.items() if nombre not in aparte}
        estima = getattr(formulario, "estima", False)
        return cls(campos.get("lectura"), suyos, otros, list(campos), estima, not formulario.plegados)


class Moldes:
    """A form is slow to build, and alike for alike requests. The operation reads each row with its own."""

    def __init__(self, codigos: Codigos) -> None:
        self._codigos = codigos
        self._hechos: dict[object, Molde] = {}

    def de(self, solicitud: Any) -> Molde | None:
        """None if it cannot be activated now."""
        if not (accion := solicitud.acciones().get(ACTIVAR)):
            return None
        formulario = solicitud.formulario(ACTIVAR, accion)
        del_caso = tuple(formulario.campos_del_caso(solicitud))
        clase = (solicitud.proceso, solicitud.tipo, solicitud.suministro.contador is None, del_caso)
        if clase not in self._hechos:
            self._hechos[clase] = Molde.de(formulario(solicitud=solicitud, codigos=self._codigos), del_caso)
        return self._hechos[clase]
