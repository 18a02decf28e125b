"""What the retailers sent and what they were told. The invariants judge by this and by the register."""

from dataclasses import dataclass, field
from datetime import date
from enum import Flag, auto

from lxml import etree

from atr.demo.mensajes import Remitente
from atr.formatos.validacion import compilar

# What a message says, as a letter, so that a request's conversation can be matched against a pattern.
ACCEPTED, REJECTED, NEWS, DONE, FAILED, OFFER, WITHDRAWN = "ARNDFOX"
OF_GAS_STEPS = {"A25": NEWS, "A3": DONE, "A15": DONE, "A4": FAILED, "A13": OFFER}
OF_POWER_SCHEMAS = {
    "Activacion": DONE,
    "Cierre": DONE,
    "Incidencias": NEWS,
    "Peticion": NEWS,
    "Solicitud": OFFER,
    "Aceptacion": ACCEPTED,
    "Rechazo": REJECTED,
}


class Means(Flag):
    """What a request means to the household, whatever its process."""

    NOTHING = 0
    SWITCH = auto()
    NEW_HOLDER = auto()
    ALTA = auto()
    SUSPENSION = auto()
    BAJA = auto()
    FOR_DEBT = auto()
    TRANSFER = auto()
    PAYMENT = auto()
    PROTECTION = auto()
    CLAIM = auto()
    ANNULMENT = auto()
    CUT = SUSPENSION | FOR_DEBT
    DISCONNECTION = SUSPENSION | BAJA


class Heard:
    """An outbound message, checked against its XSD."""

    def __init__(self, message, request):
        self.root = etree.fromstring(bytes(message.xml))
        compilar(message.esquema).assertValid(self.root)
        self.schema, self.to, self.request = message.esquema, message.destinatario.codigo, request
        self.to_the_outgoing = self.to != request.row.agente.codigo and message.paso != "A13"
        self.says = self._gas(message.paso.removesuffix("S")) if message.paso.startswith("A") else self._power()

    def _gas(self, step):
        if self.schema in ("A2S03", "A219"):
            return WITHDRAWN
        return OF_GAS_STEPS.get(step) or (ACCEPTED if self["result"] in ("01", None) else REJECTED)

    def _power(self):
        says = next(letter for start, letter in OF_POWER_SCHEMAS.items() if self.schema.startswith(start))
        if self.schema == "AceptacionAnulacion" and Means.ANNULMENT not in self.request.means:
            return WITHDRAWN
        return FAILED if says == REJECTED and (self.request.accepted or not self.request.by) else says

    def all(self, *tags):
        return [element.text for element in self.root.iter(*(f"{{*}}{tag}" for tag in tags))]

    def __getitem__(self, tag):
        return next(iter(self.all(tag)), None)

    def day(self, *tags):
        return next((date.fromisoformat(self[tag]) for tag in tags if self[tag]), None)

    def readings(self):
        """By the number of their meter."""
        return {
            meter.findtext(".//{*}counternumber") or meter.findtext(".//{*}NumeroSerie"): {
                float(value.text) for value in meter.iter("{*}reallecture", "{*}UltimaLecturaFirme")
            }
            for meter in self.root.iter("{*}counter", "{*}Aparato")
        }

    def __repr__(self):
        return f"{self.schema} to {self.to}"


@dataclass(eq=False)
class Request:
    """One that a retailer sent or, with no `by`, one that the distributor started."""

    id: str
    by: Remitente | None = None
    means: Means = Means.NOTHING
    # When it came, as a place in the order of all events.
    moment: int = 0
    # The last moment at which it was open.
    last_open: int = 0
    # Of an annulment: what it annuls, and whether it came before that one's day.
    target: "Request | None" = None
    in_time: bool = False
    annulments: list = field(default_factory=list)
    heard: list = field(default_factory=list)
    # The moment at which staff last did each action on it.
    actions: dict = field(default_factory=dict)
    # Whether a crew has ever had it as a job.
    reached_a_crew: bool = False
    row: object = None

    @property
    def process(self):
        return self.id.partition("/")[0]

    @property
    def reference(self):
        return int(self.id.rpartition("/")[2])

    def told(self, outgoing=False):
        return "".join(message.says for message in self.heard if message.to_the_outgoing == outgoing)

    @property
    def accepted(self):
        return self.told().startswith(ACCEPTED)

    @property
    def rejected(self):
        return self.told().startswith(REJECTED)

    @property
    def annulled(self):
        return any(annulment.accepted for annulment in self.annulments)

    @property
    def live(self):
        """As far as its retailer knows, it was accepted and has not ended."""
        return self.accepted and not self.annulled and not {DONE, FAILED} & set(self.told())

    def __repr__(self):
        return self.id
