"""Declare a step of a flowchart once: its django-fsm transition, history, permission and form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import count
from typing import Any, TypeVar, cast

from django_fsm import GET_STATE, transition

from atr.nucleo.comprobaciones import Comprobaciones
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.unidad import UnidadDeTrabajo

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
) -> Callable[[F], F]:
    """`titulo` is how the history tells it. Without `a`, the state does not change."""

    def declarar(metodo: F) -> F:
        paso = transition(
            "estado",
            source=str(de) if isinstance(de, str) else [str(origen) for origen in de],
            target=str(a) if isinstance(a, str) else a,
            conditions=list(si),
            custom={"titulo": titulo, "accion": accion, "orden": next(_declaradas)},
        )(metodo)

        @wraps(paso)
        def con_historial(solicitud: Any, t: UnidadDeTrabajo[Any], *args: Any, **kwargs: Any) -> None:
            evento = t.anotar(solicitud, metodo.__name__, titulo)
            prevista = solicitud.fecha_prevista
            resultado = paso(solicitud, t, *args, **kwargs)
            # A transition with several targets returns its state, which is no detail.
            resultado = None if resultado == solicitud.estado else resultado
            hecho = resultado if isinstance(resultado, Hecho) else Hecho(resultado or "")
            evento.despues = solicitud.estado
            evento.detalle, evento.comprobaciones = hecho.detalle, hecho.comprobaciones
            if solicitud.fecha_prevista != prevista:
                evento.nueva_fecha = solicitud.fecha_prevista
            if evento.despues != evento.antes:
                solicitud.tras_cambiar_de_estado(t, evento.antes)

        return cast(F, con_historial)

    return declarar


def frases(*partes: str) -> str:
    """Join the pieces of a history line, skipping the empty ones."""
    return " ".join(parte if parte.endswith((".", "?", "!")) else f"{parte}." for parte in partes if parte)
