"""The shapes of the tables in which a process is declared. `atr/procesos/gas/a1_42.py` has one of each.

The functions that fill them take the request, `s`, and the unit of work, `t`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import QuerySet

from atr.formatos.datos import Datos
from atr.nucleo.comprobaciones import Motivo
from atr.nucleo.fechas import FechaPedida
from atr.nucleo.formularios import FormularioDeAccion
from maestras.models import Agente, Contrato

Predicado = Callable[[Any, Any], bool]
Reaccion = Callable[[Any, Any], None]
Limite = Callable[[Any, Any], date]


# Messages


class Destino(NamedTuple):
    nombre: str
    agente: Callable[[Any, Any], Agente]


SOLICITANTE = Destino("Its sender", lambda s, t: s.agente)
# Whoever heard of the acceptance hears the end of it, whatever happens to the register.
SALIENTE = Destino("The outgoing retailer", lambda s, t: t.agentes[s.saliente_id])
# For what the distributor starts.
VIGENTE = Destino("The point's retailer", lambda s, t: s.agente)
ULTIMO_RECURSO = Destino("The retailer of last resort", lambda s, t: s.agente)


class Entra(NamedTuple):
    esquema: str
    # What the pages call its step.
    nombre: str


class Sale(NamedTuple):
    esquema: str
    nombre: str
    a: Destino = SOLICITANTE


# By the CNMC's step, with a word after it where a step has several messages: "02", "02 rechazo".
# The first is the request, unless the distributor starts the process. Any other that enters is a follow-up.
Mensajes = Mapping[str, Entra | Sale]


class Pedido:
    """What a request asks for, in terms that no sector owns. A sector, and then a process, says how it is read."""

    CAMPO_DE_FECHA = ""

    def __init__(self, datos: Datos) -> None:
        self.datos = datos

    @property
    def fecha(self) -> FechaPedida:
        raise NotImplementedError

    @property
    def nombre(self) -> tuple[str, str, str]:
        """Given name and surnames of the person whom it names, if any."""
        return "", "", ""

    @property
    def esencial(self) -> str:
        return ""

    @property
    def bono_social(self) -> bool | None:
        return None

    @property
    def cambia_de_titular(self) -> bool:
        return False

    def del_cliente(self, punto: Any) -> Mapping[str, Any]:
        """The name, contacts and address of the holder that it brings, as columns of `Contrato`."""
        return {}

    @property
    def acepta_impagos(self) -> bool:
        """Whether its retailer takes a point that is suspended, or about to be, for non-payment."""
        return True


@dataclass(frozen=True, kw_only=True)
class Formato:
    """All that the processes of a sector have in common."""

    sector: str
    # (process, step, schema): what the inbox calls that message, its `Tipo.clave`.
    clave: Callable[[str, str, str], str]
    # (s, t, step, message, recipient, facts): the heading and the body.
    redactar: Callable[[Any, Any, str, Sale, Agente, Datos], tuple[Datos, Datos]]
    # Raises NoEntra for a request that waits, and that no answer could echo.
    comprobar_eco: Reaccion | None = None
    # The width of a reference that the distributor gives.
    cifras_de_referencia: int
    # The longest text from staff that its messages can carry.
    max_texto: int
    # Its own forms for the shared actions.
    formularios: Mapping[str, type[FormularioDeAccion]]
    # The rejection of a reference that is reused with other content. With none, such a message does not enter.
    por_referencia_repetida: str = ""
    # The rejection of a request whose incidence expires.
    por_incidencia_caducada: str
    # The incidence that is only a delay which the consumer asked for.
    por_aplazamiento: str
    # The rejections whose label names no cause, so that staff must write it.
    rechazos_por_explicar: tuple[str, ...]
    # Why a date is not the one asked for, when no other code names the cause.
    por_otra_fecha: str = ""
    # The field in which a retailer answers an incidence.
    # (s, t, the action, its `defectos`, the day): for a sector whose forms take them. It returns the history's line.
    anotar_defectos: Callable[[Any, Any, str, Sequence[str], date], str] | None = None
    campo_de_respuesta: str


# Steps


@dataclass(frozen=True, kw_only=True)
class Pasos:
    """What each step does and sends. Each flowchart adds its own. A process lacks the steps that it leaves out.

    A step that returns text adds it to the history.
    """

    # Before a new request is examined.
    recibir: Sequence[Reaccion] = ()
    # What is noted on accepting it, before its date is worked out.
    anotar: Sequence[Reaccion] = ()
    aceptar: Callable[[Any, Any], str | None] | None = None
    # (s, t, reasons, staff's text)
    rechazar: Callable[[Any, Any, Sequence[Motivo], str], None] | None = None
    # (s, t, the annulment): it tells whoever else knew of the request.
    anular: Callable[[Any, Any, Any], None] | None = None


def sin_avisar_a_nadie(s: Any, t: Any, anulacion: Any) -> None:
    """For a request whose annulment's own answer says it all."""


@dataclass(frozen=True, kw_only=True)
class Reacciones:
    """What a request in progress does when something happens around it."""

    # Its point may have changed. It runs often, and does nothing if nothing that matters has.
    al_cambiar_el_punto: Reaccion | None = None
    # (s, t, the other): another request on its point has changed its state.
    al_avanzar_otra: Callable[[Any, Any, Any], None] | None = None
    al_cambiar_de_estado: Reaccion | None = None
    al_terminar: Reaccion | None = None
    # Before its limits are counted.
    al_guardar: Reaccion | None = None


class Propuesta(NamedTuple):
    """The contracts on which staff should start a process, and the fields proposed for it."""

    titulo: str
    ayuda: str
    contratos: QuerySet[Contrato]
    campos: Mapping[str, str]


# Limits


@dataclass(frozen=True)
class Habiles:
    """Working days from its reception."""

    dias: int

    def __call__(self, s: Any, t: Any) -> date:
        return t.calendario.sumar_habiles(s.fecha_recepcion, self.dias)


@dataclass(frozen=True)
class Naturales:
    """Calendar days from its reception."""

    dias: int

    def __call__(self, s: Any, t: Any) -> date:
        return s.fecha_recepcion + timedelta(days=self.dias)


def fecha_prometida(s: Any, t: Any) -> date:
    return s.fecha_comprometida or s.fecha_prevista or t.hoy


def fecha_prometida_o(cuanto_antes: Limite) -> Limite:
    """The day that was promised or, for a request that asked for "as soon as possible", this limit."""
    return lambda s, t: s.fecha_comprometida or cuanto_antes(s, t)


@dataclass(frozen=True, kw_only=True)
class Plazos:
    responder: Habiles | None = None
    # An earlier limit to answer, for the requests that have one.
    responder_antes: Callable[[Any, Any], date | None] | None = None
    # The days that an incidence was open are added to it.
    activar: Limite = fecha_prometida
    # The last day that staff may give on accepting it, where the law sets one.
    tope_del_personal: Callable[[Any, Any], date | None] | None = None
    # The first day on which a supply may be taken away.
    preaviso: Limite | None = None
    # Working days from the activation's date.
    habiles_para_notificar: int = 1


# Flags


class Aviso(NamedTuple):
    """A flag for staff. In `AVISOS`, one with a `cuando` comes and goes as that holds; a step raises the rest."""

    codigo: str
    texto: str | Callable[[Any], str]
    cuando: Predicado | None = None


def aviso(texto: str | Callable[[Any], str]) -> Callable[[Predicado], Aviso]:
    """The function's name is the flag's code, which is stored: reword the text freely, but keep the name."""
    return lambda cuando: Aviso(cuando.__name__, texto, cuando)


class Revision(NamedTuple):
    """A reason why a request that passes its checks waits for staff to accept it."""

    cuando: Predicado
    aviso: Aviso | None = None
    # Whether it still waits when a switch arrives, and asks for its answer at once.
    ineludible: bool = False


# Words


class Palabras(NamedTuple):
    """What the pages call a request and its activation, where the usual words would mislead. A blank is the usual."""

    titulo: str = ""
    # The button of `activar`, what it leaves in the history and as a state, and its help.
    verbo: str = ""
    hecha: str = ""
    ayuda: str = ""
    # The state in which it has ended.
    final: str = ""
