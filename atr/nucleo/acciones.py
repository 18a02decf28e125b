"""Declare a step of a flowchart once: its django-fsm transition, history, permission and form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import wraps
from itertools import count
from typing import Any, NamedTuple, TypeVar, cast

from django_fsm import GET_STATE, transition

from atr.models import Evento
from atr.nucleo.comprobaciones import Comprobaciones
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.unidad import UnidadDeTrabajo
from maestras.auditoria import anotable

F = TypeVar("F", bound=Callable[..., Any])
_declaradas = count()


@dataclass(frozen=True, slots=True)
class Condicion:
    """A django-fsm condition that can say why it does not hold."""

    cumple: Callable[[Any], bool]
    impedimento: str

    def __call__(self, solicitud: Any) -> bool:
        return self.cumple(solicitud)


@dataclass(frozen=True, slots=True)
class Accion:
    """What makes a transition one that staff can run."""

    titulo: str
    permiso: str
    formulario: type[FormularioDeAccion] = FormularioDeAccion
    ayuda: str = ""
    # "principal" moves the request on, "negativa" ends it badly, "" is anything else.
    tono: str = ""
    # By state, why it cannot be done there, where the state's name does not say it.
    impedida_en: Mapping[str, str] | None = None


@dataclass(frozen=True, slots=True)
class Hecho:
    """What a transition may return, for the history."""

    detalle: str = ""
    comprobaciones: Comprobaciones | None = None


class Segun(GET_STATE):
    """A target that depends on the request: `si` if it meets the condition, and else `si_no`.

    The condition always holds from the states in `siempre_desde`, if there are any, and from no other.
    It always holds from those in `seguro_desde` too, but may from others.
    """

    def __init__(
        self,
        condicion: Callable[[Any], bool],
        si: str,
        si_no: str,
        siempre_desde: Sequence[str] = (),
        seguro_desde: Sequence[str] = (),
    ) -> None:
        super().__init__(lambda s, *args, **kwargs: str(si if condicion(s) else si_no), [str(si), str(si_no)])
        self._posibles, self._siempre_desde = [str(si), str(si_no)], siempre_desde
        self._seguro_desde = seguro_desde

    def desde(self, estado: str) -> list[str]:
        if estado in self._seguro_desde:
            return self._posibles[:1]
        return [self._posibles[estado not in self._siempre_desde]] if self._siempre_desde else self._posibles


def transicion(
    titulo: str,
    *,
    de: str | Sequence[str],
    a: Any = None,
    si: Sequence[Condicion] = (),
    accion: Accion | None = None,
    paso: str = "",
) -> Callable[[F], F]:
    """`titulo` is how the history tells it. Without `a`, the state does not change.

    With `paso`, only the processes that have that entry in their `PASOS` have the transition.
    """
    lo_tiene = [Condicion(lambda s: bool(getattr(s.PASOS, paso)), "su proceso no tiene ese paso")] if paso else []

    def declarar(metodo: F) -> F:
        cambiar_de_estado = transition(
            "estado",
            source=str(de) if isinstance(de, str) else [str(origen) for origen in de],
            target=str(a) if isinstance(a, str) else a,
            conditions=[*lo_tiene, *si],
            custom={"titulo": titulo, "accion": accion, "orden": next(_declaradas), "paso": paso},
        )(metodo)

        @wraps(cambiar_de_estado)
        def con_historial(solicitud: Any, t: UnidadDeTrabajo[Any], *args: Any, **campos: Any) -> None:
            propio = solicitud.palabras.hecha if metodo.__name__ == "activar" else ""
            evento = t.anotar(solicitud, metodo.__name__, propio or titulo)
            prevista = solicitud.fecha_prevista
            resultado = cambiar_de_estado(solicitud, t, *args, **campos)
            # A transition with several targets returns its state, which is no detail.
            _completar(evento, solicitud, None if resultado == solicitud.estado else resultado, campos)
            if solicitud.fecha_prevista != prevista:
                evento.nueva_fecha = solicitud.fecha_prevista
            if evento.despues != evento.antes:
                solicitud.tras_cambiar_de_estado(t, evento.antes)
            for oyente in OYENTES:
                oyente(solicitud, t, evento)

        return cast(F, con_historial)

    return declarar


def _completar(evento: Evento, solicitud: Any, resultado: Hecho | str | None, campos: Mapping[str, Any]) -> None:
    hecho = resultado if isinstance(resultado, Hecho) else Hecho(resultado or "")
    evento.despues, evento.detalle, evento.comprobaciones = solicitud.estado, hecho.detalle, hecho.comprobaciones
    if campos:
        # Staff's text is in the detail.
        evento.valores = {campo: anotable(valor) for campo, valor in campos.items() if campo != "texto"} or None


def transiciones(modelo: Any) -> list[Any]:
    """A process's own, one for each source: those of its flowchart, less the steps that it lacks."""
    todas = modelo._meta.get_field("estado").get_all_transitions(modelo)
    return [una for una in todas if not (paso := una.custom.get("paso")) or getattr(modelo.PASOS, paso)]


# What a package above the engine can add

Oyente = Callable[[Any, Any, Evento], None]
OYENTES: list[Oyente] = []
Vigilante = Callable[[Any, Any], None]
VIGILANTES: list[Vigilante] = []


class Anadida(NamedTuple):
    accion: Accion
    cuando: Condicion
    # It takes the request, the unit of work and the form's fields.
    hacer: Callable[..., None]


ANADIDAS: dict[str, Anadida] = {}


def escuchar(oyente: Oyente) -> Oyente:
    """Run it after each step of any request, in that step's transaction, with the history's new line."""
    OYENTES.append(oyente)
    return oyente


def vigilar(vigilante: Vigilante) -> Vigilante:
    """Run it on a request in progress when, with no step of its own, its point or the calendar may have changed."""
    VIGILANTES.append(vigilante)
    return vigilante


def festivos_nuevos() -> set[date]:
    """For `t.tabla`: the days that have just become holidays, here or elsewhere."""
    return set()


def avisar_a_los_vigilantes(solicitud: Any, t: UnidadDeTrabajo[Any]) -> None:
    for vigilante in VIGILANTES:
        vigilante(solicitud, t)


def anadir_accion(titulo: str, accion: Accion, *, si: Condicion) -> Callable[[F], F]:
    """Offer the function, under its name, on every request that meets the condition. It changes no state itself."""

    def anadir(funcion: F) -> F:
        def con_historial(solicitud: Any, t: UnidadDeTrabajo[Any], **campos: Any) -> None:
            evento = t.anotar(solicitud, funcion.__name__, titulo)
            _completar(evento, solicitud, funcion(solicitud, t, **campos), campos)
            for oyente in OYENTES:
                oyente(solicitud, t, evento)

        ANADIDAS[funcion.__name__] = Anadida(accion, si, con_historial)
        return funcion

    return anadir


def frases(*partes: str) -> str:
    """Join the pieces of a history line, skipping the empty ones."""
    return " ".join(parte if parte.endswith((".", "?", "!")) else f"{parte}." for parte in partes if parte)
