"""What fails each check of each electricity request, and what is let through. All cases of a process share one run."""

from dataclasses import dataclass, field

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.demo.mensajes_electricos import cliente
from atr.nucleo.catalogo import procesos
from maestras.models import Agente
from tests.installation import CUR, INACTIVE, NEW, OLD, THIRD
from tests.procesos.electricidad.cases import (
    ESSENTIAL_SUPPLY,
    GOOD,
    LAST_READ,
    PHONE,
    SUSPENDED,
    VULNERABLE,
    asks,
    household,
    reading,
    self_consumption,
)
from tests.procesos.kinds import BAD_NIF

BUILDERS = {"A3": Remitente.alta_electrica, "C1": Remitente.c1, "C2": Remitente.c2, "M1": Remitente.m1}
UNSECURED, FREE, MORE = CUR, {"estado": "contratable"}, {"potencias": (5000, 5000)}
HIGH_VOLTAGE = {"tension": "27"}


@dataclass
class Case:
    codes: str
    fields: dict = field(default_factory=dict)
    # None is a CUPS that is not ours.
    point: dict | None = field(default_factory=dict)
    sender: Remitente | None = None


def document(number):
    return {"Cliente": {"IdCliente": {"TipoIdentificador": "NI", "Identificador": number}}}


def ends(kind, day):
    return MORE | {"Contrato": {"TipoContratoATR": kind, "FechaFinalizacion": day}}


def solar(kind, subsection, **fields):
    return MORE | {"Contrato": self_consumption(TipoAutoconsumo=kind, TipoSubseccion=subsection, **fields)}


DATES = [
    Case("85", asks("F")),
    Case("46", asks("F", "2026-12-02")),
    Case("C5", asks("F", "2027-01-03")),
    Case("", asks("F", "2027-01-02")),
]
TERMS = [
    *(Case("85", {"Contrato": {"TipoContratoATR": kind}}) for kind in ("08", "11", "12")),
    Case("", {"Contrato": {"TipoContratoATR": "08", "CUPSPrincipal": datos.cups(999) + "0F"}}),
    *(Case("08", ends(kind, None)) for kind in ("02", "03", "09", "10")),
    Case("08", ends("02", "2026-12-20") | asks("F", "2026-12-20")),
    Case("08", ends("02", "2027-12-21") | asks("F", "2026-12-20")),
    Case("", ends("02", "2027-12-20") | asks("F", "2026-12-20")),
    Case("08", ends("07", "2026-11-01")),
    Case("", ends("07", "9999-12-31")),
    Case("15", {"tarifa": "019", "potencias": (20_000,) * 5 + (19_999,)}),
    Case("17", {"tarifa": "020", "potencias": (20_000,) * 6}),
    Case("17", MORE, HIGH_VOLTAGE),
    Case("17", MORE | asks(TensionSolicitada="27")),
    Case("52", {"tarifa": "019", "potencias": (20_000, 20_000)}),
    Case("52", {"potencias": (0, 0)}),
    Case("D3", {"potencias": (4600, 4601)}),
    Case("", {"potencias": (5750, 3464)}),
    Case("14", {"tarifa": "019", "potencias": (40_001,) * 6}),
    Case("", {"tarifa": "019", "potencias": (40_000,) * 6}),
    Case("A9", {"tarifa": "020", "potencias": (40_001,) * 6}, HIGH_VOLTAGE),
    *(Case("H2", solar(*pair)) for pair in (("11", "21"), ("12", "10"), ("00", "20"), ("11", "11"))),
    Case("", solar("11", "11", Colectivo="S")),
]
ON_A_CONTRACT = [
    Case("01", point=None),
    Case("02", point=FREE),
    Case("36 03", document(BAD_NIF)),
    Case("03", document(datos.nif(999))),
    *DATES,
]
SWITCHES = [
    *ON_A_CONTRACT,
    Case("70", sender=INACTIVE),
    Case("11", sender=OLD),
    Case("C3", sender=UNSECURED),
    Case("D1", asks(ContratacionIncondicionalBS="N"), {"bono_social": "S"}),
    Case("", asks(ContratacionIncondicionalBS="N", ContratacionIncondicionalPS="N")),
    Case("", point={"bono_social": "S"} | SUSPENDED),
    Case("A2", point={"estado": "cortado"}),
    Case("B7", asks(ContratacionIncondicionalPS="N"), SUSPENDED),
]
SOMEONE_ELSE = cliente(999)
CHANGES = [
    *TERMS,
    Case("56", asks(TipoModificacion="S") | {"potencias": ()}),
    Case("55", {"clase": "T", "persona": 1} | MORE, {"titular_documento": datos.nif(1)}),
    *(Case("G1", {"clase": kind, "persona": 999, "potencias": ()}) for kind in "CD"),
    Case("", {"clase": "C", "Cliente": {"IdCliente": SOMEONE_ELSE["IdCliente"]}, "potencias": ()}),
    Case("", {"clase": "C", "Cliente": {"Nombre": SOMEONE_ELSE["Nombre"]}, "potencias": ()}),
    Case("03", {"clase": "A", "persona": 999, "potencias": ()}),
    *(Case("85", {"clase": kind, "potencias": ()}) for kind in ("", "P", "F")),
    Case("17", {"clase": "A", "potencias": ()} | asks(TensionSolicitada="27")),
    Case("D4", MORE | asks(SolicitudTension="S", TensionSolicitada="06")),
    Case("", MORE | asks(SolicitudTension="N", TensionSolicitada="06")),
]
SAME = {"potencias": (4600, 4600)}
CASES = {
    "A3": [
        *DATES,
        *TERMS,
        Case("70", sender=INACTIVE),
        Case("C3", sender=UNSECURED),
        Case("01", point=None),
        Case("21", point={"estado": "en_servicio", "comercializador": OLD.codigo}),
        Case("20", point={"estado": "no_contratable"}),
        Case("36", document(BAD_NIF)),
    ],
    "C1": SWITCHES,
    "C2": [
        *SWITCHES,
        *CHANGES,
        Case("", SAME),
        Case("", {"potencias": (4601, 4601)}, {"potencia_p1": 4601, "potencia_p2": 4601}),
        Case("", {"clase": "T"} | asks(ContratacionIncondicionalBS="N"), {"bono_social": "S"}),
    ],
    "M1": [
        *ON_A_CONTRACT,
        *CHANGES,
        Case("70", point={"comercializador": INACTIVE.codigo}, sender=INACTIVE),
        Case("11", sender=NEW),
        Case("J4", SAME),
        Case("66", {"clase": "P", "potencias": ()} | asks(PeriodicidadFacturacion="02")),
        Case("", SAME | asks(TensionSolicitada="02")),
        Case("12", point=SUSPENDED),
        *(Case("", {"clase": kind, "potencias": ()}, SUSPENDED) for kind in "TS"),
    ],
}


def request(process, n, sender=None, ref=None, **fields):
    fields = (MORE if process in ("C2", "M1") else {}) | fields
    return BUILDERS[process](sender or (OLD if process == "M1" else NEW), ref or n, n, **fields)


def rejections(outbox):
    return {int(m["CodigoDeSolicitud"]): " ".join(m.all("CodigoMotivo")) for m in outbox if m.kind == "02 Rechazo"}


def try_contract(relevo, process):
    """A3, C1, C2 or M1."""
    Agente.objects.filter(codigo=UNSECURED.codigo).update(sin_garantias=True)
    cases = dict(enumerate(CASES[process], 1))
    ours = {n: case.point for n, case in cases.items() if case.point is not None}
    free = {n for n, point in ours.items() if process == "A3" or point is FREE}
    relevo.load_points(
        *(datos.punto_electrico(n, **ours[n]) for n in free),
        *(datos.cliente_electrico(n, OLD.codigo, **ours[n]) for n in ours.keys() - free),
    )
    relevo.load_readings(*(reading(LAST_READ, 1, 2, 3, n=n) for n in ours))
    out = relevo.exchange(*(request(process, n, case.sender, **case.fields) for n, case in cases.items()))
    expected = {n: case.codes for n, case in cases.items() if case.codes}
    assert rejections(out) == expected
    assert not [m for m in out if m["CodigoDePaso"] == "11" and int(m["CodigoDeSolicitud"]) in expected]


WRONG_NIF = {"IdCliente": {"TipoIdentificador": "NI", "Identificador": BAD_NIF}}
# (the codes, the point's columns or None if it is unknown, the sender, the reason, the message's blocks)
OF_B1 = [
    ("70 11", {}, INACTIVE, "01", {}),
    ("01", None, OLD, "03", {}),
    ("02", "free", OLD, "03", {}),
    ("11", {}, NEW, "01", {}),
    ("36 03", {}, OLD, "01", {"Cliente": WRONG_NIF}),
    ("03", {}, OLD, "01", {"Cliente": cliente(999)}),
    ("85", {}, OLD, "01", asks("F")),
    ("46", {}, OLD, "01", asks("F", "2026-12-01")),
    ("C5", {}, OLD, "01", asks("F", "2027-06-01")),
    ("58", {}, OLD, "01", {"Contacto": None}),
    ("", {}, OLD, "01", {"Contacto": None, "Cliente": {"Telefono": PHONE}}),
    ("", {}, OLD, "04", {"Contacto": None}),
    *(("32", ESSENTIAL_SUPPLY, OLD, reason, {}) for reason in ("03", "04")),
    *(("83", VULNERABLE, OLD, reason, {}) for reason in ("03", "04")),
    *(("", ESSENTIAL_SUPPLY | VULNERABLE, OLD, reason, {}) for reason in ("01", "02")),
    ("35", SUSPENDED, OLD, "03", {}),
    ("35", {"estado": "cortado"}, OLD, "03", {}),
    ("", SUSPENDED, OLD, "04", {}),
    ("32 83 35", ESSENTIAL_SUPPLY | VULNERABLE | SUSPENDED, OLD, "03", {}),
]


def answers(outbox):
    return {int(one["CodigoDeSolicitud"]): one for one in outbox if one["CodigoDePaso"] == "02"}


def try_b1(relevo):
    cases = dict(enumerate(OF_B1, 1))
    known = {n: case[1] for n, case in cases.items() if case[1] not in (None, "free")}
    household(relevo, *known)
    relevo.load_points(*(datos.cliente_electrico(n, OLD.codigo, **columns) for n, columns in known.items()))
    relevo.power_points(3)
    sent = answers(relevo.exchange(*(who.b1(n, n, why, **blocks) for n, (_, _, who, why, blocks) in cases.items())))
    assert {n: " ".join(one.all("CodigoMotivo")) for n, one in sent.items()} == {n: c[0] for n, c in cases.items()}
    order = "70 01 02 11 36 03 85 46 C5 37 38 39 40 B5 B6 B7 B8 58 32 83 35"
    assert [code for code, _ in procesos()["B1"].COMPROBACIONES] == order.split()


# 4.6 kW over the 20 days from LAST_READ to today, both included.
AT_MOST = 2208
SIX = {"tarifa": "019"} | {f"potencia_p{p}": 15_001 for p in range(1, 7)}
TWICE = [{"Integrador": "AE", "TipoCodigoPeriodoDH": f"9{p}", "LecturaPropuesta": "3100.00"} for p in (1, 2, 3, 3)]


def try_w1(relevo):
    household(relevo, 1)
    household(relevo, 2, read=False, **SIX)
    household(relevo, 3, read=False, potencia_p2=15_000, contador_digitos=5)
    relevo.power_points(4)
    cases = [
        ("70", INACTIVE, 9, (1,), None),
        ("72", OLD, 9, GOOD, None),
        ("72", OLD, 4, GOOD, None),
        ("72", NEW, 1, GOOD, None),
        ("73", OLD, 2, (1,) * 6, None),
        ("75", OLD, 1, (1, 2), "2026-12-04"),
        ("75", OLD, 1, (4000,) * 6, None),
        ("79", OLD, 1, (1, 2, 3), "2026-12-04"),
        ("79", OLD, 1, GOOD, LAST_READ),
        ("76", OLD, 3, (1, 100_000, 1), None),
        ("77", OLD, 1, (999, 9000, 9000), None),
        ("77", OLD, 3, (-1, 0, 0), None),
        ("78", OLD, 1, (1001, 2000, 3000 + AT_MOST), None),
        ("", OLD, 1, (1000, 2000, 3000 + AT_MOST), None),
        ("", OLD, 1, (1000, 2000, 3000), "2026-11-15"),
        ("", OLD, 3, GOOD, None),
    ]
    messages = [who.w1(n, point, *values, dia=day) for n, (_, who, point, values, day) in enumerate(cases, 1)]
    out = sorted(relevo.exchange(*messages, OLD.w1(99, 1, LecturaAportada=TWICE)), key=lambda m: m["CodigoDeSolicitud"])
    assert [" ".join(one.all("CodigoMotivo")) for one in out] == [*(case[0] for case in cases), "75"]
    assert [code for code, _ in procesos()["W1"].COMPROBACIONES] == ["70", "72", "73", "75", "79", "76", "77", "78"]


NO_DEBT = {"DatosSolicitud": {"ContratacionIncondicionalPS": "N"}}
# Each takes the reference and the point.
REQUESTS = {
    "A3": NEW.alta_electrica,
    "C1": NEW.c1,
    "C2": lambda *args: THIRD.c2(*args, "A"),
    "C1-N": lambda *args: NEW.c1(*args, **NO_DEBT),
    "C2-N": lambda *args: THIRD.c2(*args, "A", **NO_DEBT),
    "M1": lambda *args: OLD.m1(*args, "A"),
    **{f"M1-{kind}": lambda *args, kind=kind: OLD.m1(*args, kind) for kind in "TS"},
    **{f"B1-{why}": lambda *args, why=why: OLD.b1(*args, why) for why in ("01", "02", "03", "04")},
}


def meet_others(relevo, name):
    """One of REQUESTS meets each kind of request in progress, and a crew that is out for a baja."""
    first = dict(enumerate(("A3", "C1", "C2", "M1", "B1-01", "B1-02", "B1-03", "B1-04", "B1-01"), 501))
    relevo.power_points(501)
    household(relevo, *list(first)[1:])
    relevo.receive(*(REQUESTS[other](n, n) for n, other in first.items()))
    relevo.act_on_its_day(OLD.id("B1", max(first)), "iniciar_trabajos")
    relevo.receive(*(REQUESTS[name](1000 + n, n) for n in first))
