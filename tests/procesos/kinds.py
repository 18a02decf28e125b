"""One ordinary request of each process, and short ways to talk about them. Request `n` is about point `n`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pytest

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.demo.mensajes import Remitente
from atr.models import Solicitud
from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from tests.installation import CUR, NEW, OLD, Installation
from tests.procesos.electricidad.cases import household

# A day on which everything received today may be activated: a Wednesday, and no holiday's eve.
RIPE = "2026-12-16"
POWER_ANNULMENTS = {"A3": "A3_06", "C1": "C1_08", "C2": "C2_08", "M1": "M1_06", "R1": "R1_08", "B1": "B1_03"}
BAD_NIF = "98000001A"


@dataclass(frozen=True)
class Kind:
    code: str
    sender: Remitente
    build: Callable
    load: Callable = Installation.gas_points
    annulment_reason: str = ""
    activation: dict = field(default_factory=lambda: {"lectura": 10})
    incidence: str = "031"
    rejection: str = "R70"

    @property
    def field_rejection(self):
        closing = {"tipo_cierre": "028"} if self.code.startswith("A1_") else {}
        return {"motivo": self.rejection, "texto": "No procede"} | closing

    @property
    def number(self):
        return self.code[-2:]

    def id(self, n=1):
        return self.sender.id(self.code, n)

    def message(self, n=1, **fields):
        return self.build(self.sender, n, n, **fields)

    def start(self, relevo, n=1, **fields):
        self.load(relevo, n)
        relevo.receive(self.message(n, **fields))
        return self.id(n)

    def annulment(self, n=1, reference=None, **fields):
        if self.code == "R1":
            return r1.anulacion(self.sender, n, n)
        if self.code in POWER_ANNULMENTS:
            return self.sender.anulacion_electrica(n, n, proceso=self.code)
        build = self.sender.anulacion_por_referencia if self.annulment_reason > "100" else self.sender.anulacion
        return build(reference or n, n, self.annulment_reason, **fields)

    def annulment_id(self, n=1):
        of_gas = "A1_46" if self.annulment_reason > "100" else "A1_03"
        return self.sender.id(POWER_ANNULMENTS.get(self.code, of_gas), n)

    def reply(self, answer="02", n=1):
        if self.code == "A3":
            return self.sender.respuesta_electrica(n, n, answer)
        return self.sender.respuesta_a_incidencia(self.number, n, n, answer)


SWITCH = Kind("A1_42", NEW, Remitente.cambio, annulment_reason="037")
PLAIN_SWITCH = Kind("A1_02", NEW, Remitente.cambio_simple, annulment_reason="002")
HOLDER_SWITCH = Kind("A1_41", NEW, Remitente.cambio_con_modificacion, annulment_reason="019")
MODIFICATION = Kind("A1_05", OLD, Remitente.modificacion, annulment_reason="003")
SWITCHES = (SWITCH, PLAIN_SWITCH, HOLDER_SWITCH)
GAS_ALTA = Kind(
    "A1_38", NEW, Remitente.alta_de_gas, Installation.free_gas_points, "018", {"lectura": 0, **datos.contador(1)}
)
POWER_ALTA = Kind("A3", NEW, Remitente.alta_electrica, Installation.power_points, "", {}, "01", "99")
BAJA = Kind("A1_04", OLD, Remitente.baja, annulment_reason="004")
END_OF_CONTRACT = Kind("A1_04", OLD, partial(Remitente.baja, motivo="05"), annulment_reason="004")
CUT = Kind("A1_44", OLD, Remitente.actuacion, annulment_reason="101")
CLAIM = Kind("A1_48", OLD, Remitente.reclamacion, annulment_reason="102")
POWER_CLAIM = Kind("R1", OLD, r1.reclamacion, Installation.power_points, rejection="87")
WITH_FIELD_WORK = (SWITCH, GAS_ALTA, POWER_ALTA, BAJA, CUT)
READ = {"lectura_p1": 1010, "lectura_p2": 2010, "lectura_p3": 3010}
ON_A_POWER_CONTRACT = (
    Kind("C1", NEW, Remitente.c1, household, "", READ, "01", "99"),
    Kind("C2", NEW, partial(Remitente.c2, clase="T"), household, "", READ, "01", "99"),
    Kind("M1", OLD, partial(Remitente.m1, clase="T"), household, "", READ, "01", "99"),
)
POWER_BAJA = Kind("B1", OLD, Remitente.b1, household, "", {}, "01", "99")
# For each annulment, a request that it can annul.
ANNULS = {"A1_03": GAS_ALTA, "A1_46": CUT} | {
    POWER_ANNULMENTS[kind.code]: kind for kind in (POWER_ALTA, *ON_A_POWER_CONTRACT, POWER_BAJA, POWER_CLAIM)
}


def for_each(*kinds):
    return pytest.mark.parametrize("kind", kinds, ids=lambda kind: kind.code)


def fixed(day, name="reqtransferdate"):
    return {"modeffectdate": "04", name: day}


def products(*items):
    return {"productlist": {"product": list(items)}}


def transfer(n=1):
    return Solicitud.objects.filter(proceso="A13_50", cups=datos.cups(n)).latest("pk")


def refusal(n=1, code="R97"):
    """The CUR's. Only that code, for non-payment, may release the baja."""
    return CUR.respuesta_al_traspaso(transfer(n).codigo, n, result="05", resultreason=code)


def reopening(reference, n=1, operation="A10002"):
    return OLD.actuacion(reference, n, operation)


def foreseen(answer):
    return answer["foreseentransferdate"], answer["newmodeffectdate"]


def due(relevo, request_id):
    request = relevo.request(request_id)
    return (request.vence.isoformat(), request.plazo) if request.vence else None


def reason(message):
    return message["resultreason"] or message["CodigoMotivo"]


def update_point(relevo, n=1, **columns):
    point = relevo.point(n)
    relevo.load_points({"cups": point.cups, "sector": point.sector, "estado": point.estado} | columns)


def add_holiday(day):
    Festivo.objects.create(fecha=day, nombre="Fiesta local")
    calendario_cambiado.send(sender=None)
